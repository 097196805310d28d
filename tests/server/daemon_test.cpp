// Starting, stopping and restarting amrcd.

#include "support/daemon.hpp"

#include <csignal>
#include <fstream>

#include "input/text.hpp"

namespace amrc::test {
namespace {

using namespace std::chrono_literals;
using testing::HasSubstr;

class Daemon : public Service {
 protected:
  void expect_refusal(const std::string& data, const std::string& listen, const std::string& reason) {
    const Output output = run_program("amrcd", {"--data", path(data), "--listen", listen});
    EXPECT_EQ(output.exit_code, 2);
    EXPECT_THAT(output.text, HasSubstr(reason));
  }
};

TEST_F(Daemon, ListensOnlyOnLoopbackOrItsOwnersSocket) {
  for (const char* address : {"0.0.0.0:0", "[::]:0", ":0"}) expect_refusal("data", address, "only on loopback");
  start();
  EXPECT_EQ(std::filesystem::status(path("socket")).permissions(), std::filesystem::perms(0600));
  EXPECT_EQ(std::filesystem::status(path("data")).permissions(), std::filesystem::perms(0700));
  EXPECT_THAT(start("localhost:0"), testing::StartsWith("127.0.0.1:"));
  EXPECT_EQ(client().wait(submit({{"time.steps", "2"}})).state(), v1::JOB_STATE_SUCCEEDED);
}

TEST_F(Daemon, SharesNeitherItsFolderNorItsAddress) {
  expect_refusal("other", address(), "another daemon is listening");
  expect_refusal("data", "unix:" + path("other.socket"), "another daemon is using");
  expect_refusal("other", start("127.0.0.1:0"), "cannot listen");
}

TEST_F(Daemon, ItsLogRotates) {
  daemon_flags = {"--log-size", "300"};
  for (int job = 0; job < 12; ++job) static_cast<void>(client().wait(submit({{"time.steps", "1"}})));
  const std::vector<std::filesystem::path> logs(std::filesystem::directory_iterator(path("data/logs")), {});
  EXPECT_EQ(logs.size(), 5);
  for (const std::filesystem::path& log : logs) EXPECT_LE(std::filesystem::file_size(log), 300);
}

class Stored : public Service {
 protected:
  /// Starts a daemon on one of the folders in tests/server/stored.
  void open(const std::string& name) {
    start();
    daemon().signal(SIGTERM);
    ASSERT_TRUE(daemon().wait(30s));
    std::filesystem::remove_all(path("data"));
    Process unpack({{"tar", "-xzf", AMRC_SOURCE_DIR "/tests/server/stored/" + name + ".tar.gz", "-C", path("")}});
    ASSERT_TRUE(unpack.wait(30s).value_or(Exit{.code = 1}).succeeded());
    start();
  }
};

/// The folders in tests/server/stored were made by the daemons of those versions, and must never be made again.
TEST_F(Stored, OpensTheFoldersOfEveryVersion) {
  for (const std::string version : {"1", "2"}) {
    SCOPED_TRACE("version " + version);
    open("version-" + version);

    // Job 1 has succeeded. Job 2 is the same case with much shorter steps, and was stopped on its way.
    EXPECT_EQ(client().job("1").state(), v1::JOB_STATE_SUCCEEDED);
    expect_each_step_once("1");
    EXPECT_EQ(summary("1").at("steps"), 70);
    const std::vector<v1::Event> all = events("1", {.snapshots = v1::WatchJobRequest::SNAPSHOTS_ALL});
    const auto snapshot = std::ranges::find_if(all, &v1::Event::has_snapshot);
    ASSERT_NE(snapshot, all.end());
    EXPECT_LT(std::ranges::min(snapshot->snapshot().phase_field()), 0.05);

    EXPECT_GT(client().job("2").step(), 0);
    EXPECT_EQ(client().job("2").checkpoint_step() > 0, version != "1");
    EXPECT_EQ(client().wait(client().resume("2").id()).state(), v1::JOB_STATE_SUCCEEDED);
    expect_each_step_once("2");
    EXPECT_TRUE(std::ranges::none_of(events("2"), &v1::Event::has_log));
    EXPECT_NEAR(
        std::stod(history("2").back().at("fracture_energy")) / std::stod(history("1").back().at("fracture_energy")), 1,
        0.05);
  }
}

TEST_F(Stored, AJobGoesOnFromTheMiddleOfAStep) {
  open("checkpoint-2");
  // Job 1 has succeeded. Job 2 is the same case in two steps, and was paused while its crack ran.
  EXPECT_EQ(client().job("2").checkpoint_sweep(), 26);
  EXPECT_EQ(client().wait(client().resume("2").id()).state(), v1::JOB_STATE_SUCCEEDED);
  expect_each_step_once("2");
  EXPECT_THAT(client().read("2", "worker.log"), testing::HasSubstr("checkpoint of sweep 26 of step 2"));
  EXPECT_NEAR(
      std::stod(history("2").back().at("fracture_energy")) / std::stod(history("1").back().at("fracture_energy")), 1,
      0.05);
  EXPECT_TRUE(std::ranges::any_of(events("2", {.snapshots = v1::WatchJobRequest::SNAPSHOTS_SWEEPS}),
                                  [](const v1::Event& event) { return event.snapshot().sweep() == 26; }));
}

TEST_F(Daemon, RefusesTheFolderOfANewerVersion) {
  start();
  daemon().signal(SIGTERM);
  EXPECT_TRUE(daemon().wait(30s).value_or(Exit{.code = 1}).succeeded());
  constexpr int last_byte_of_user_version = 63;
  std::fstream(path("data/jobs.sqlite")).seekp(last_byte_of_user_version).put(99);
  const std::string before = read_file(path("data/jobs.sqlite"));
  expect_refusal("data", "unix:" + path("socket"), "newer version");
  EXPECT_EQ(read_file(path("data/jobs.sqlite")), before);
}

}  // namespace
}  // namespace amrc::test
