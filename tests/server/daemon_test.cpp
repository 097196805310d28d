// Starting, stopping and restarting amrcd.

#include "support/daemon.hpp"

#include <csignal>
#include <fstream>
#include <thread>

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

bool ends_soon(pid_t process) {
  for (int attempt = 0; attempt < 1000; ++attempt, std::this_thread::sleep_for(10ms)) {
    std::string status;
    std::getline(std::ifstream("/proc/" + std::to_string(process) + "/stat"), status);
    if (status.empty() || status.find(") Z") != std::string::npos) return true;
  }
  return false;
}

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

TEST_F(Daemon, AfterBeingKilledItKeepsResultsAndTheQueue) {
  const std::string done = client().wait(submit({{"time.steps", "3"}})).id();
  const std::string running = submit_endless(2);
  const std::string queued = submit({{"time.steps", "3"}});
  await_step(running, 5);
  const pid_t launcher = worker_of(running);
  daemon().signal(SIGKILL);
  EXPECT_TRUE(ends_soon(launcher));
  start();
  EXPECT_EQ(read_csv(client().read(done, "history.csv")).size(), 3);
  EXPECT_THAT(client().job(running).error(), HasSubstr("the daemon stopped"));
  EXPECT_GE(read_csv(client().read(running, "history.csv")).size(), 5);
  EXPECT_EQ(client().wait(queued).state(), v1::JOB_STATE_SUCCEEDED);
}

TEST_F(Daemon, RefusesTheFolderOfANewerVersion) {
  start();
  daemon().signal(SIGTERM);
  EXPECT_TRUE(daemon().wait(30s).value_or(Exit{.code = 1}).succeeded());
  constexpr int last_byte_of_user_version = 63;
  std::fstream(path("data/jobs.sqlite")).seekp(last_byte_of_user_version).put(99);
  expect_refusal("data", "unix:" + path("socket"), "newer version");
}

}  // namespace
}  // namespace amrc::test
