// The daemon under load. It is not part of the tests: run build/tests/load_benchmark, and nothing else meanwhile.

#include <fmt/format.h>
#include <unistd.h>

#include <fstream>
#include <latch>
#include <thread>

#include "input/text.hpp"
#include "support/daemon.hpp"

namespace amrc::test {
namespace {

using Load = Service;
using Clock = std::chrono::steady_clock;

double peak_megabytes(pid_t process) {
  std::ifstream status(fmt::format("/proc/{}/status", process));
  std::string word;
  while (status >> word && word != "VmHWM:") continue;
  double kilobytes = 0;
  status >> kilobytes;
  return kilobytes * 1024 / 1e6;
}

TEST_F(Load, AThousandJobsFromTwentyClients) {
  const std::string file = save("block.toml", block(rollers() + "[[boundary]]\non = 'top'\nuy = '0.01 * t'"));
  start();
  const Clock::time_point begin = Clock::now();
  std::vector<std::jthread> clients(20);
  for (std::size_t number = 0; number < clients.size(); ++number)
    clients[number] = std::jthread([&, number] {
      const Client own = client();
      for (int job = 0; job < 50; ++job) {
        const SubmitOptions options{.request_id = fmt::format("{}-{}", number, job)};
        const std::string id = own.submit(file, options).id();
        EXPECT_EQ(own.submit(file, options).id(), id);
      }
    });
  clients.clear();
  const std::vector<v1::Job> jobs = client().jobs();
  ASSERT_EQ(jobs.size(), 1000);
  for (const v1::Job& job : jobs) {
    EXPECT_EQ(client().wait(job.id()).state(), v1::JOB_STATE_SUCCEEDED);
    expect_each_step_once(job.id());
  }
  fmt::print("1,000 jobs, each submitted twice: {:.0f} s, daemon {:.0f} MB\n",
             std::chrono::duration<double>(Clock::now() - begin).count(), peak_megabytes(daemon().id()));
}

TEST_F(Load, AHundredWatchersOfWhichHalfStall) {
  const std::string file = save("surfing.toml", example("surfing"));
  // The daemon starts the worker that lies beside it. Beside a copy of the daemon, a script takes that place.
  std::filesystem::permissions(save("bin/amrc-worker",
                                    "#!/bin/sh\nexec valgrind --quiet --tool=cachegrind --cache-sim=no "
                                    "--cachegrind-out-file=count '" AMRC_BIN_DIR "/amrc-worker' \"$@\"\n"),
                               std::filesystem::perms::owner_all);
  for (const std::string name : {"amrcd", "amrc-inspect"})
    std::filesystem::copy_file(AMRC_BIN_DIR "/" + name, path("bin/" + name));
  daemon_program = path("bin/amrcd");
  daemon_flags = {"--stall-seconds", "0"};
  std::filesystem::current_path(path(""));
  start();
  const auto solver_instructions = [&](int watchers) {
    const std::string id = client().submit(file).id();

    std::latch ended(1);
    std::vector<std::jthread> threads(watchers);
    for (int number = 0; number < watchers; ++number)
      threads[number] = std::jthread([&, stalls = number % 2 == 0] {
        client().watch(id, [&](const v1::Event& /*event*/) { return stalls ? (ended.wait(), false) : true; },
                       {.snapshots = v1::WatchJobRequest::SNAPSHOTS_ALL});
      });
    EXPECT_EQ(client().wait(id).state(), v1::JOB_STATE_SUCCEEDED);
    ended.count_down();
    const std::string count = read_file(path("count"));
    return std::stod(count.substr(count.rfind("summary: ") + 9));
  };
  const double alone = solver_instructions(0);
  const double watched = solver_instructions(100);
  std::filesystem::current_path("/");
  const double growth = watched / alone - 1;
  fmt::print("solver's instructions: {:.4g} alone, {:.4g} watched, {:+.2f} %; daemon {:.0f} MB\n", alone, watched,
             100 * growth, peak_megabytes(daemon().id()));
  EXPECT_LT(growth, 0.05);
  EXPECT_LT(peak_megabytes(daemon().id()), 300);
}

TEST_F(Load, AFileOfOverAGibibyte) {
  const std::string id = client().wait(submit({{"time.steps", "1"}})).id();
  const std::string large = path("data/jobs/" + id + "/results/fields/step_000001.vtu");
  std::ofstream file(large);
  for (int block = 0; block < 1200; ++block) file << block << std::string(1U << 20U, static_cast<char>(block));
  file.close();
  Process fetch({{std::string(AMRC_BIN_DIR) + "/amrc", "--server", address(), "fetch", id, "--out", path("out")}});
  double client_memory = 0;
  while (!fetch.wait(std::chrono::milliseconds(10)))
    client_memory = std::max(client_memory, peak_megabytes(fetch.id()));
  Process compare({{"cmp", large, path("out/fields/step_000001.vtu")}});
  EXPECT_TRUE(compare.wait(std::chrono::minutes(2)).value_or(Exit{.code = 1}).succeeded());
  fmt::print("1,200 MiB fetched: client {:.0f} MB, daemon {:.0f} MB\n", client_memory, peak_megabytes(daemon().id()));
  EXPECT_LT(std::max(client_memory, peak_megabytes(daemon().id())), 300);
}

}  // namespace
}  // namespace amrc::test
