// Pausing, resuming, forking and deleting.

#include <fmt/format.h>

#include <csignal>
#include <fstream>
#include <thread>

#include "input/text.hpp"
#include "support/daemon.hpp"

namespace amrc::test {
namespace {

using namespace std::chrono_literals;
using enum ClientError::Kind;
using testing::HasSubstr;

class Checkpoints : public Service {
 protected:
  /// Pauses soon after a step. The worker is mostly held still meanwhile, or it would finish first.
  v1::Job pause_after(const std::string& job_id, std::ptrdiff_t step) {
    const pid_t worker = worker_of(job_id);
    EXPECT_TRUE(eventually([&] {
      std::ifstream file(path("data/jobs/" + job_id + "/results/history.csv"));
      return std::count(std::istreambuf_iterator<char>(file), {}, '\n') > step;
    }));
    const std::jthread brake([worker](const std::stop_token& stop) {
      while (!stop.stop_requested() && kill(worker, SIGSTOP) == 0) {
        std::this_thread::sleep_for(10ms);
        kill(worker, SIGCONT);
        std::this_thread::sleep_for(1ms);
      }
    });
    return client().pause(job_id);
  }

  std::vector<std::string> warnings(const std::string& job_id) {
    std::vector<std::string> texts;
    for (const v1::Event& event : events(job_id))
      if (event.has_log()) texts.push_back(event.log().text());
    return texts;
  }
};

struct Physics {
  const char* name;
  std::string (*text)();
  int pause_step;
};

void PrintTo(const Physics& physics, std::ostream* stream) { *stream << physics.name; }  // NOLINT: GoogleTest's name

class Resume : public Checkpoints, public testing::WithParamInterface<Physics> {};

TEST_P(Resume, OnTwoRanksAgreesWithTheUndisturbedRun) {
  const std::string file = save("case.toml", GetParam().text());
  const std::string id = client().submit(file).id();
  const v1::Job paused = pause_after(id, GetParam().pause_step);
  ASSERT_EQ(paused.state(), v1::JOB_STATE_PAUSED);
  EXPECT_EQ(paused.checkpoint_step(), paused.step());
  EXPECT_LT(std::stod(history(id).back().at("v_min")), 1) << "there was no damage to save";

  const std::string undisturbed = client().wait(client().submit(file).id()).id();
  ASSERT_EQ(client().wait(client().resume(id, 2).id()).state(), v1::JOB_STATE_SUCCEEDED);
  expect_each_step_once(id);
  EXPECT_EQ(summary(id).at("ranks"), 2);
  EXPECT_THAT(client().read(id, "worker.log"),
              HasSubstr(paused.checkpoint_sweep() == 0 ? fmt::format("checkpoint of step {}", paused.step())
                                                       : fmt::format("checkpoint of sweep {} of step {}",
                                                                     paused.checkpoint_sweep(), paused.step() + 1)));
  const double difference = energy_difference(history(id), history(undisturbed));
  std::cout << "paused at step " << paused.step() << ", energies differ by " << difference << '\n';
  EXPECT_LT(difference, 0.01);
}

INSTANTIATE_TEST_SUITE_P(Cases, Resume,
                         testing::Values(Physics{"static", plate, 45}, Physics{"dynamic", wave_plate, 35},
                                         Physics{"thermal", quenched_plate, 18}, Physics{"rubber", rubber_strip, 27},
                                         Physics{"fatigue", tired_plate, 260}));

TEST_F(Checkpoints, ADamagedOneFallsBackToTheOneBefore) {
  const std::string id = submit_endless();
  await_step(id, 3);
  const std::int64_t earlier = client().checkpoint(id).checkpoint_step();
  await_step(id, earlier + 5);
  const std::int64_t later = client().pause(id).checkpoint_step();
  std::fstream(path(fmt::format("data/jobs/1/checkpoints/step_{:06}/part_0.cbor", later))).seekp(2000) << "damage";

  await_step(client().resume(id).id(), later + 5);
  static_cast<void>(client().cancel(id));
  EXPECT_THAT(warnings(id), testing::ElementsAre(fmt::format(
                                "the checkpoint of step {} is damaged; going on from step {}", later, earlier)));
  expect_each_step_once(id);
}

TEST_F(Checkpoints, ThatOfANewerVersionIsLeftAlone) {
  const std::string id = submit_endless();
  await_step(id, 3);
  const std::string manifest =
      fmt::format("data/jobs/1/checkpoints/step_{:06}/manifest.json", client().pause(id).step());
  const std::string file = save(manifest, R"({"format": 99})");
  EXPECT_THAT(client().wait(client().resume(id).id()).error(), HasSubstr("newer version"));
  EXPECT_EQ(read_file(file), R"({"format": 99})");
}

TEST_F(Checkpoints, AForkGoesOnWithOtherSettings) {
  const std::string whole = submit();
  const std::string half = client().wait(submit({{"time.end", "0.7"}, {"time.steps", "49"}})).id();
  const v1::Job fork = client().fork(half, {.ranks = 2, .overrides = {{"time.end", "1"}, {"time.steps", "70"}}});
  EXPECT_EQ(fork.parent_id(), half);
  EXPECT_EQ(fork.parent_step(), 49);
  const std::string unloaded =
      client().fork(half, {.overrides = {{"time.end", "1"}, {"time.steps", "70"}, {"boundary.top.uy", "0.001"}}}).id();
  EXPECT_THAT(error_of(bad_input,
                       [&] {
                         return client().fork(half, {.overrides = {{"mesh.size", "0.03"}}});
                       }),
              HasSubstr("a fork cannot change"));
  client().remove(half);
  EXPECT_FALSE(std::filesystem::exists(path("data/jobs/" + half)));
  EXPECT_THAT(error_of(not_found, [&] { return client().job(half); }), HasSubstr("no job"));

  for (const std::string& id : {whole, fork.id(), unloaded}) expect_each_step_once(id);
  EXPECT_LT(energy_difference(history(fork.id()), history(whole)), 0.01);
  EXPECT_LT(std::stod(history(unloaded).back().at("fracture_energy")),
            0.5 * std::stod(history(whole).back().at("fracture_energy")));
  EXPECT_FALSE(client().read(unloaded, "fields/step_000010.vtu").empty());
}

TEST_F(Checkpoints, AWarningAboutEarlierStepsIsKept) {
  const std::string file = save("pressed.toml", block("[[boundary]]\non = 'bottom'\nux = 0\nuy = 0\n"
                                                      "[[boundary]]\non = 'top'\nux = 0\nuy = '-0.2 * t'"));
  const Settings rubber = {{"material", "[{shear_modulus = 1, lame = 2}]"},
                           {"model.strain", "finite"},
                           {"model.plane", "strain"},
                           {"time.steps", "4"}};
  const std::string buckled = client().wait(client().submit(file, {.overrides = rubber}).id()).id();
  ASSERT_EQ(summary(buckled).at("warnings").size(), 1);

  const Settings pulled = {{"time.end", "2"}, {"time.steps", "8"}, {"boundary.1.uy", "0.1"}};
  const v1::Job fork = client().wait(client().fork(buckled, {.overrides = pulled}).id());
  ASSERT_EQ(fork.state(), v1::JOB_STATE_SUCCEEDED);
  EXPECT_EQ(summary(fork.id()).at("warnings"), summary(buckled).at("warnings"));
}

TEST_F(Checkpoints, ARunningJobCanBeForkedButNotDeleted) {
  const std::string id = submit_endless();
  await_step(id, 3);
  EXPECT_THAT(error_of(bad_input, [&] { client().remove(id); }), HasSubstr("Cancel or pause it first"));
  const v1::Job fork = client().fork(id, {.request_id = "once"});
  EXPECT_GE(fork.parent_step(), 3);
  EXPECT_EQ(client().fork(id, {.request_id = "once"}).id(), fork.id());
  await_step(fork.id(), fork.parent_step() + 3);
  EXPECT_EQ(client().job(id).state(), v1::JOB_STATE_RUNNING);
}

TEST_F(Checkpoints, AFullDiskStopsTheJobUntilItIsResumed) {
  const std::string first = submit_endless(2);
  const std::string id = submit();
  const std::string full = path("data/jobs/2/results/fields.pvd.part");
  std::filesystem::create_symlink("/dev/full", full);
  static_cast<void>(client().cancel(first));
  EXPECT_THAT(client().wait(id).error(), HasSubstr("the disk is full"));

  std::filesystem::remove(full);
  EXPECT_EQ(client().wait(client().resume(id).id()).state(), v1::JOB_STATE_SUCCEEDED);
  expect_each_step_once(id);
  EXPECT_EQ(history(id).size(), 70);
}

}  // namespace
}  // namespace amrc::test
