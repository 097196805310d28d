#include "support/daemon.hpp"

namespace amrc::test {
namespace {

using enum ClientError::Kind;
using testing::HasSubstr;

using Limits = Service;

TEST_F(Limits, Upload) {
  daemon_flags = {"--max-upload", "100KB"};
  const std::string mesh = save("big.msh", square_msh() + std::string(8'000'000, '\n'));
  EXPECT_THAT(error_of(unavailable,
                       [&] {
                         return submit({{"mesh", "{file = '" + mesh + "'}"}});
                       }),
              HasSubstr("--max-upload"));
  EXPECT_TRUE(client().jobs().empty());
  EXPECT_TRUE(std::filesystem::is_empty(path("data/staging")));
}

TEST_F(Limits, CellsAtTheStartAndLater) {
  daemon_flags = {"--max-cells", "1700"};
  EXPECT_THAT(error_of(bad_input, [&] { return submit({{"adapt.mode", "uniform"}}); }), HasSubstr("--max-cells"));
  const v1::Job job = client().wait(submit());
  EXPECT_THAT(job.warnings(), testing::Contains(HasSubstr("fully refined")));
  EXPECT_THAT(job.error(), HasSubstr("1700"));
  EXPECT_GT(job.step(), 0);
}

TEST_F(Limits, MemoryByTheEstimateAndInFact) {
  const std::string id = submit_endless();
  await_step(id, 1);
  static_cast<void>(client().pause(id));
  daemon_flags = {"--max-memory", "10MB"};
  start();
  EXPECT_THAT(error_of(bad_input, [&] { return submit(); }), HasSubstr("--max-memory"));
  EXPECT_THAT(client().wait(client().resume(id).id()).error(), HasSubstr("--max-memory"));
}

TEST_F(Limits, RunTimeLeavesACheckpoint) {
  daemon_flags = {"--max-run-seconds", "1"};
  const v1::Job job = client().wait(submit_endless());
  EXPECT_THAT(job.error(), HasSubstr("--max-run-seconds"));
  EXPECT_EQ(job.checkpoint_step(), job.step());
}

TEST_F(Limits, Queue) {
  daemon_flags = {"--max-queue", "1"};
  await_step(submit_endless(2), 1);
  const std::string waiting = submit();
  EXPECT_THAT(error_of(unavailable, [&] { return submit(); }), HasSubstr("--max-queue"));
  static_cast<void>(client().cancel(waiting));
  EXPECT_EQ(submit(), "3");
}

TEST_F(Limits, Streams) {
  daemon_flags = {"--max-streams", "1"};
  const std::string id = submit_endless();
  std::string refusal;
  client().watch(id, [&](const v1::Event& /*first*/) {
    refusal = error_of(unavailable, [&] { return client().read(id, "history.csv"); });
    EXPECT_EQ(client().job(id).id(), id);
    return false;
  });
  EXPECT_THAT(refusal, HasSubstr("--max-streams"));
  EXPECT_TRUE(eventually(
      [&] { return error_of(unavailable, [&] { return client().read(id, "history.csv"); }) == "no error"; }));
}

}  // namespace
}  // namespace amrc::test
