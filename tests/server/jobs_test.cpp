// The life of a job, through the client library and a real daemon.

#include <csignal>

#include "support/daemon.hpp"

namespace amrc::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

class Jobs : public Service {
 protected:
  /// Steers, and returns the cell count that results.
  std::int64_t cells_after(const std::string& job_id, const Settings& settings) {
    return await_step(job_id, client().steer(job_id, settings).step()).cells();
  }
};

TEST_F(Jobs, TheStreamHoldsEveryStepOnceAndMatchesTheHistory) {
  const std::string id = submit();
  const std::vector<v1::Event> all = events(id);
  const Table rows = history(id);
  std::vector<v1::JobState> states;
  std::size_t steps = 0;
  int remeshes = 0;
  for (const v1::Event& event : all) {
    if (event.has_state()) states.push_back(event.state().state());
    remeshes += event.has_remesh() ? 1 : 0;
    if (!event.has_step()) continue;
    const auto& row = rows.at(steps++);
    EXPECT_EQ(event.step().step(), steps);
    EXPECT_EQ(std::exchange(remeshes, 0), std::stoi(row.at("remeshes")));
    EXPECT_NEAR(event.step().elastic_energy(), std::stod(row.at("elastic_energy")), 1e-10);
    EXPECT_NEAR(event.step().measures().at("reaction_top_y"), std::stod(row.at("reaction_top_y")), 1e-8);
  }
  EXPECT_EQ(steps, 70);
  EXPECT_THAT(states, ElementsAre(v1::JOB_STATE_QUEUED, v1::JOB_STATE_RUNNING, v1::JOB_STATE_SUCCEEDED));

  const std::vector<v1::Event> rejoined = events(id, {.after_sequence = all.at(29).sequence()});
  ASSERT_EQ(rejoined.size(), all.size() - 30);
  EXPECT_EQ(rejoined.front().sequence(), all[30].sequence());
}

TEST_F(Jobs, SteeringChangesTheMeshOnEveryRank) {
  for (const int ranks : {1, 2}) {
    const std::string id = submit_endless(ranks);
    const std::int64_t usual = await_step(id, 3).cells();
    const std::int64_t wide = cells_after(id, {{"radius", "6"}});
    const std::int64_t narrow = cells_after(id, {{"adapt.radius", "2"}});
    const std::int64_t eager = cells_after(id, {{"theta", "0.8"}});
    EXPECT_GT(wide, 1.3 * usual);
    EXPECT_LT(narrow, 0.7 * wide);
    EXPECT_GT(eager, 1.1 * narrow);
    EXPECT_EQ(client().cancel(id).state(), v1::JOB_STATE_CANCELLED);

    const Json changes = summary(id).at("steering");
    ASSERT_EQ(changes.size(), 3);
    EXPECT_EQ(changes[2].at("key"), "adapt.theta");
    const Table rows = history(id);
    const std::size_t first = changes[0].at("step");
    EXPECT_EQ(std::stol(rows.at(first - 2).at("cells")), usual);
    EXPECT_EQ(std::stol(rows.at(first - 1).at("cells")), wide);
  }
}

TEST_F(Jobs, RetriesAreHarmless) {
  const std::string file = save("plate.toml", plate());
  const SubmitOptions options{.overrides = {{"time.steps", "10000000"}}, .request_id = "once"};
  const std::string id = client().submit(file, options).id();
  EXPECT_EQ(client().submit(file, options).id(), id);
  EXPECT_EQ(client().jobs().size(), 1);
  await_step(id, 1);
  const v1::Steering first = client().steer(id, {{"theta", "0.3"}}, "nudge");
  await_step(id, first.step() + 5);
  EXPECT_EQ(client().steer(id, {{"theta", "0.3"}}, "nudge").step(), first.step());
  EXPECT_EQ(client().cancel(id).step(), client().cancel(id).step());
  EXPECT_EQ(summary(id).at("steering").size(), 1);
}

TEST_F(Jobs, TheQueueRespectsTheCores) {
  const std::string first = submit_endless();
  const std::string wide = submit({{"time.steps", "5"}}, 2);
  const std::string never = submit();
  await_step(first, 20);
  EXPECT_EQ(client().job(wide).state(), v1::JOB_STATE_QUEUED);
  EXPECT_EQ(client().job(never).state(), v1::JOB_STATE_QUEUED);
  EXPECT_EQ(client().steer(wide, {{"radius", "4"}}).step(), 1);
  EXPECT_EQ(client().cancel(never).state(), v1::JOB_STATE_CANCELLED);

  const v1::Job stopped = client().cancel(first);
  EXPECT_EQ(history(first).size(), stopped.step());
  EXPECT_EQ(summary(first).at("outcome"), "cancelled");
  EXPECT_THAT(client().read(first, "fields.pvd"), HasSubstr(std::to_string(stopped.step()) + ".vtu"));
  EXPECT_EQ(client().wait(wide).state(), v1::JOB_STATE_SUCCEEDED);
  EXPECT_EQ(summary(wide).at("steering").at(0).at("step"), 1);
  EXPECT_EQ(client().job(never).step(), 0);
}

TEST_F(Jobs, AWorkerThatHangsIsStillCancelled) {
  const std::string id = submit_endless();
  await_step(id, 1);
  kill(worker_of(id), SIGSTOP);
  EXPECT_EQ(client().cancel(id).state(), v1::JOB_STATE_CANCELLED);
  EXPECT_EQ(summary(id).at("outcome"), "cancelled");
}

TEST_F(Jobs, AFaultInTheRunIsTheReasonOfTheFailure) {
  for (const int ranks : {1, 2}) {
    const std::string id = submit({{"boundary.top.uy", "1e-4 / (t - 0.5)"}, {"time.steps", "10"}}, ranks);
    EXPECT_THAT(client().wait(id).error(), HasSubstr("boundary[0].uy: \"1e-4 / (t - 0.5)\" is not finite"));
    EXPECT_EQ(history(id).size(), 4);
  }
}

TEST_F(Jobs, UnconvergedStepsAreToldEverywhere) {
  const std::string id = submit({{"solver.max_iterations", "10"}});
  const std::vector<v1::Event> all = events(id);
  const Json steps = summary(id).at("unconverged_steps");
  ASSERT_FALSE(steps.empty());
  EXPECT_EQ(client().job(id).unconverged_steps(), steps.size());
  EXPECT_EQ(history(id).at(steps[0].get<std::size_t>() - 1).at("converged"), "false");
  EXPECT_EQ(std::ranges::count_if(all, &v1::Event::has_log), steps.size());
}

TEST_F(Jobs, BadRequestsAreRefusedAndQueueNothing) {
  using enum ClientError::Kind;
  EXPECT_THAT(error_of(bad_input,
                       [&] {
                         return submit({{"boundary.top.on", "roof"}});
                       }),
              HasSubstr("no group \"roof\""));
  EXPECT_THAT(error_of(bad_input, [&] { return submit({}, 3); }), HasSubstr("2 core(s)"));
  EXPECT_TRUE(client().jobs().empty());
  EXPECT_TRUE(std::filesystem::is_empty(path("data/staging")));
  EXPECT_THAT(error_of(not_found, [&] { return client().read("../..", "x"); }), HasSubstr("no job"));

  const std::string id = client().wait(submit({{"time.steps", "1"}})).id();
  EXPECT_THAT(error_of(bad_input, [&] { return client().steer(id, {{"theta", "7"}}); }), HasSubstr("out of range"));
  EXPECT_THAT(error_of(bad_input, [&] { return client().steer(id, {{"theta", "0.2"}}); }), HasSubstr("has ended"));
  EXPECT_EQ(client().read(id, "../input/case.json"), "");
}

}  // namespace
}  // namespace amrc::test
