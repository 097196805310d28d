// The daemon under load. It is not part of the tests: run build/tests/load_benchmark, and nothing else meanwhile.

#include <fmt/format.h>
#include <unistd.h>

#include <fstream>
#include <latch>
#include <set>
#include <thread>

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

/// Of the children that a process has waited for.
double cpu_seconds_of_children(pid_t process) {
  std::ifstream file(fmt::format("/proc/{}/stat", process));
  const std::vector<std::string> fields(std::istream_iterator<std::string>(file), {});
  return (std::stod(fields.at(15)) + std::stod(fields.at(16))) / static_cast<double>(sysconf(_SC_CLK_TCK));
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
  start();
  const auto solver_seconds = [&](int watchers) {
    const std::string id = client().submit(file).id();
    const double before = cpu_seconds_of_children(daemon().id());
    std::latch ended(1);
    std::vector<std::jthread> threads(watchers);
    for (int number = 0; number < watchers; ++number)
      threads[number] = std::jthread([&, stalls = number % 2 == 0] {
        client().watch(id, [&](const v1::Event& /*event*/) { return stalls ? (ended.wait(), false) : true; },
                       {.snapshots = v1::WatchJobRequest::SNAPSHOTS_ALL});
      });
    EXPECT_EQ(client().wait(id).state(), v1::JOB_STATE_SUCCEEDED);
    ended.count_down();
    return cpu_seconds_of_children(daemon().id()) - before;
  };
  std::multiset<double> alone;
  std::multiset<double> watched;
  for (int round = 0; round < 3; ++round) {
    alone.insert(solver_seconds(0));
    watched.insert(solver_seconds(100));
  }
  const double growth = *std::next(watched.begin()) / *std::next(alone.begin()) - 1;
  fmt::print("solver's CPU seconds: {:.2f} alone, {:.2f} watched, medians {:+.1f} %; daemon {:.0f} MB\n",
             fmt::join(alone, " "), fmt::join(watched, " "), 100 * growth, peak_megabytes(daemon().id()));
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
