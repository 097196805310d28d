// Jobs that are watched and stopped in the middle of a step.

#include <fmt/format.h>

#include <csignal>

#include "input/text.hpp"
#include "support/daemon.hpp"

namespace amrc::test {
namespace {

using testing::HasSubstr;

class OpenStep : public Service {
 protected:
  /// In the second of two steps, a crack runs through the plate by plain sweeps. That takes some seconds.
  std::string submit_long(int ranks = 1) {
    return submit({{"time", "{times = [0.5, 0.75]}"},
                   {"solver.acceleration", "none"},
                   {"solver.max_iterations", "100000"},
                   {"model.length", ranks == 1 ? "0.01" : "0.02"},
                   {"solver.condense", "false"}},
                  ranks);
  }

  /// The first report from the second step.
  v1::Progress await_progress(const std::string& job_id) {
    v1::Progress progress;
    client().watch(job_id, [&](const v1::Event& event) { return (progress = event.progress()).step() < 2; });
    return progress;
  }

  /// The sweeps that the job reported after it had last started.
  std::vector<int> sweeps_of_last_attempt(const std::string& job_id) {
    std::vector<int> sweeps;
    for (const v1::Event& event : events(job_id)) {
      if (event.state().state() == v1::JOB_STATE_RUNNING) sweeps.clear();
      if (event.has_progress()) sweeps.push_back(event.progress().sweep());
    }
    return sweeps;
  }

  void expect_as_undisturbed(const std::string& id, int saved_sweep, const std::string& undisturbed) {
    ASSERT_EQ(client().wait(id).state(), v1::JOB_STATE_SUCCEEDED);
    expect_each_step_once(id);
    EXPECT_THAT(client().read(id, "worker.log"),
                HasSubstr(fmt::format("checkpoint of sweep {} of step 2", saved_sweep)));
    EXPECT_THAT(sweeps_of_last_attempt(id), testing::Each(testing::Gt(saved_sweep)));
    const Table ours = history(id);
    const Table theirs = history(undisturbed);
    const double difference = energy_difference(ours, theirs);
    std::cout << "went on from sweep " << saved_sweep << " to " << ours.back().at("iterations") << " against "
              << theirs.back().at("iterations") << ", energies differ by " << difference << '\n';
    EXPECT_LT(difference, 0.002);
    EXPECT_NEAR(std::stod(ours.back().at("iterations")) / std::stod(theirs.back().at("iterations")), 1, 0.03);
    EXPECT_EQ(client().read(id, "fields/step_000002_unfinished.vtu") +
                  client().read(id, "fields/step_000002_unfinished.pvtu"),
              "");
  }
};

class OpenStepOnRanks : public OpenStep, public testing::WithParamInterface<int> {};

TEST_P(OpenStepOnRanks, GoesOnFromAPauseAndFromSigkill) {
  daemon_flags = {"--checkpoint-seconds", "0.5"};
  const std::string undisturbed = client().wait(submit_long(GetParam())).id();

  const std::string id = submit_long(GetParam());
  const v1::Progress progress = await_progress(id);
  const v1::Job paused = client().pause(id);
  ASSERT_EQ(paused.state(), v1::JOB_STATE_PAUSED);
  EXPECT_EQ(paused.checkpoint_step(), 1);
  EXPECT_GE(paused.checkpoint_sweep(), progress.sweep());
  EXPECT_EQ(summary(id).at("unfinished_step").at("sweep"), paused.checkpoint_sweep());
  EXPECT_NE(
      client().read(id, GetParam() == 1 ? "fields/step_000002_unfinished.vtu" : "fields/step_000002_unfinished.pvtu"),
      "");
  expect_as_undisturbed(client().resume(id).id(), paused.checkpoint_sweep(), undisturbed);

  const std::string victim = submit_long(GetParam());
  ASSERT_TRUE(eventually(
      [&] { return client().job(victim).checkpoint_step() == 1 && client().job(victim).checkpoint_sweep() > 0; }));
  const std::vector<pid_t> ranks = descendants(worker_of(victim));
  kill(ranks.empty() ? worker_of(victim) : ranks.back(), SIGKILL);
  ASSERT_EQ(client().wait(victim).restarts(), 1);
  const std::string log = client().read(victim, "worker.log");
  const std::string lead = "goes on from the checkpoint of sweep ";
  ASSERT_THAT(log, HasSubstr(lead));
  expect_as_undisturbed(victim, std::stoi(log.substr(log.find(lead) + lead.size())), undisturbed);
}

INSTANTIATE_TEST_SUITE_P(Ranks, OpenStepOnRanks, testing::Values(1, 2));

TEST_F(OpenStep, WatchersSeeTheCrackRunAndACancelLeavesItsFields) {
  const std::string id = submit_long();
  v1::Snapshot snapshot;
  client().watch(id,
                 [&](const v1::Event& event) {
                   return (snapshot = event.snapshot()).step() < 2 || std::ranges::min(snapshot.phase_field()) >= 0.05;
                 },
                 {.snapshots = v1::WatchJobRequest::SNAPSHOTS_SWEEPS});
  EXPECT_GT(snapshot.sweep(), 0);
  EXPECT_EQ(snapshot.phase_field_size() * 2, snapshot.points_size());
  EXPECT_LT(std::ranges::min(snapshot.phase_field()), 0.05);
  const v1::Progress progress = client().job(id).progress();
  EXPECT_EQ(progress.step(), 2);
  EXPECT_GT(progress.change(), 0);
  EXPECT_GT(progress.cells(), 0);

  const v1::Job cancelled = client().cancel(id);
  EXPECT_EQ(cancelled.step(), 1);
  const Json told = summary(id);
  EXPECT_EQ(told.at("outcome"), "cancelled");
  EXPECT_GT(told.at("seconds_by_phase").at("equilibrium"), 0.1);
  EXPECT_THAT(client().read(id, "fields.pvd"),
              testing::AllOf(HasSubstr("step_000001.vtu"), testing::Not(HasSubstr("unfinished"))));
  EXPECT_NE(client().read(id, "fields/step_000002_unfinished.vtu"), "");
  EXPECT_THAT(run_program("amrc", {"--server", address(), "watch", id}).text, HasSubstr(" of step 2  change of v "));
  EXPECT_THAT(run_program("amrc", {"--server", address(), "--json", "watch", id}).text,
              HasSubstr(R"("event":"progress")"));

  // A fork starts from the accepted step, since the sweeps were made for another load.
  const v1::Job fork = client().wait(client().fork(id, {.overrides = {{"time.times", "[0.5, 0.51]"}}}).id());
  EXPECT_EQ(fork.parent_step(), 1);
  EXPECT_LT(std::stod(history(fork.id()).back().at("fracture_energy")),
            2 * std::stod(history(id).back().at("fracture_energy")) + 1e-9);
}

TEST_F(OpenStep, SlurmsSignalStopsItWithinTheStep) {
  const std::string id = submit_long();
  await_progress(id);
  kill(worker_of(id), SIGUSR1);
  ASSERT_TRUE(eventually([&] { return client().job(id).restarts() == 1; }));
  const v1::Job job = client().cancel(id);
  EXPECT_EQ(job.step(), 1);
  EXPECT_GT(job.checkpoint_sweep(), 0);
}

TEST_F(OpenStep, AFailureOnTwoRanksLeavesFieldsAndTimes) {
  daemon_flags = {"--max-cells", "1600"};
  const std::string id = submit({{"time", "{times = [0.9]}"}}, 2);
  EXPECT_THAT(client().wait(id).error(), HasSubstr("over the limit"));
  EXPECT_THAT(client().read(id, "fields.pvd"), HasSubstr("step_000001_unfinished.pvtu"));
  EXPECT_NE(client().read(id, "fields/step_000001_unfinished_1.vtu"), "");
  EXPECT_EQ(summary(id).at("unfinished_step").at("step"), 1);
  EXPECT_GT(summary(id).at("seconds_by_phase").at("equilibrium"), 0);
}

}  // namespace
}  // namespace amrc::test
