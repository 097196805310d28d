// These run under tests/server/with-slurm.

#include <csignal>

#include "input/text.hpp"
#include "support/daemon.hpp"

namespace amrc::test {
namespace {

using namespace std::chrono_literals;
using testing::HasSubstr;

class Slurm : public Service {
 protected:
  Slurm() { daemon_flags = {"--launcher", "slurm", "--slurm-partition", "small", "--slurm-time", "10"}; }

  static std::string queue() { return Process({{"squeue", "--noheader", "--format=%T %P %l %C"}}).read(60s); }
};

TEST_F(Slurm, AJobRunsIsSteeredAndIsCancelled) {
  const std::string done = submit({{"name", "$(touch x); `y` \"z\""}});
  EXPECT_EQ(client().wait(done).state(), v1::JOB_STATE_SUCCEEDED) << client().read(done, "worker.log");
  EXPECT_EQ(history(done).size(), 70);

  const std::string id = submit_endless(2);
  const std::int64_t usual = await_step(id, 3).cells();
  EXPECT_EQ(queue(), "RUNNING small 10:00 2\n");
  EXPECT_GT(await_step(id, client().steer(id, {{"radius", "6"}}).step()).cells(), 1.3 * usual);

  const std::string waiting = submit();
  EXPECT_TRUE(eventually([] { return queue().find("PENDING") != std::string::npos; }));
  EXPECT_EQ(client().job(waiting).state(), v1::JOB_STATE_QUEUED);
  EXPECT_EQ(client().cancel(waiting).state(), v1::JOB_STATE_CANCELLED);
  EXPECT_EQ(client().cancel(id).state(), v1::JOB_STATE_CANCELLED);
  EXPECT_EQ(summary(id).at("ranks"), 2);
  EXPECT_TRUE(eventually([] { return queue().empty(); }));
}

TEST_F(Slurm, AJobOutlivesTheDaemonAndTheTimeLimit) {
  const std::string id = submit_endless();
  await_step(id, 3);
  daemon().signal(SIGKILL);
  start();
  await_step(id, client().job(id).step() + 20);
  EXPECT_EQ(client().job(id).restarts(), 0);

  // Slurm warns once the limit is within the margin, which is five minutes.
  const std::string number(trim(Process({{"squeue", "--noheader", "--format=%i"}}).read(60s)));
  ASSERT_EQ(Process({{"scontrol", "update", "JobId=" + number, "TimeLimit=4"}}).read(60s), "");
  ASSERT_TRUE(eventually([&] { return client().job(id).restarts() == 1; }));
  const std::int64_t saved = client().job(id).checkpoint_step();
  await_step(id, saved + 20);
  EXPECT_THAT(client().read(id, "worker.log"), HasSubstr("stopped after " + std::to_string(saved) + " steps"));
  expect_each_step_once(client().cancel(id).id());
}

TEST_F(Slurm, WhatSlurmRefusesFailsWithItsReason) {
  daemon_flags = {"--launcher", "slurm", "--slurm-partition", "none"};
  EXPECT_THAT(client().wait(submit()).error(), HasSubstr("nvalid partition"));
}

}  // namespace
}  // namespace amrc::test
