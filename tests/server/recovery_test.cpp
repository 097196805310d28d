// What becomes of jobs when the daemon, a rank or a client is killed or stopped, or the disk fills.

#include <sys/resource.h>
#include <csignal>
#include <fstream>
#include <future>
#include <random>
#include <thread>

#include "input/text.hpp"
#include "support/daemon.hpp"

namespace amrc::test {
namespace {

using namespace std::chrono_literals;
using testing::HasSubstr;

class Recovery : public Service {
 protected:
  /// The daemon's workers, and mpiexec where it has started them.
  std::vector<pid_t> solvers() {
    std::vector<pid_t> all = descendants(daemon().id());
    std::erase_if(all, [](pid_t process) {
      return command_of(std::to_string(process)).find("amrc-worker") == std::string::npos;
    });
    return all;
  }

  /// Of any parent.
  [[nodiscard]] bool has_solver() const {
    return std::ranges::any_of(std::filesystem::directory_iterator("/proc"), [&](const auto& entry) {
      return command_of(entry.path().filename()).find(path("data/jobs/")) != std::string::npos;
    });
  }
};

TEST_F(Recovery, ACrashTouchesThatJobAlone) {
  const std::string victim = submit_endless();
  const std::string bystander = submit_endless();
  await_step(victim, 10);
  const std::int64_t saved = client().checkpoint(victim).checkpoint_step();
  kill(worker_of(victim), SIGSEGV);
  ASSERT_TRUE(eventually([&] { return client().job(victim).restarts() == 1; }));
  await_step(victim, client().job(victim).step() + 10);
  EXPECT_THAT(client().read(victim, "worker.log"), HasSubstr("checkpoint of step " + std::to_string(saved)));
  EXPECT_EQ(client().cancel(bystander).restarts(), 0);
  expect_each_step_once(client().cancel(victim).id());
}

TEST_F(Recovery, RetriesAreBounded) {
  daemon_flags = {"--max-retries", "2"};
  const std::string id = submit_endless();
  EXPECT_TRUE(eventually([&] {
    for (const pid_t solver : solvers()) kill(solver, SIGKILL);
    return client().job(id).state() == v1::JOB_STATE_FAILED;
  }));
  EXPECT_THAT(client().job(id).error(), testing::AllOf(HasSubstr("signal 9"), HasSubstr("2 retries")));
  EXPECT_EQ(summary(id).at("outcome"), "failed");
}

TEST_F(Recovery, SigtermTakesACheckpointAndSteeringSurvives) {
  const std::string id = submit({{"time.steps", "10000000"}, {"output.every", "0"}}, 2);
  await_step(id, 3);
  const v1::Steering steering = client().steer(id, {{"step", "2e-8"}, {"tolerance", "1e-4"}, {"every", "1000"}});
  await_step(id, steering.step() + 3);
  daemon().signal(SIGTERM);
  EXPECT_TRUE(daemon().wait(60s).value_or(Exit{.code = 1}).succeeded());
  EXPECT_TRUE(eventually([&] { return !has_solver(); }));
  const auto steps = std::ssize(read_csv(read_file(path("data/jobs/1/results/history.csv"))));

  start();
  EXPECT_NEAR(await_step(id, steps + 2).time() - await_step(id, steps + 1).time(), 2e-8, 1e-12);
  await_step(id, (steps / 1000 + 1) * 1000 + 1);
  EXPECT_THAT(client().read(id, "fields.pvd"), HasSubstr(std::to_string((steps / 1000 + 1) * 1000) + ".pvtu"));
  EXPECT_THAT(client().read(id, "worker.log"), HasSubstr("checkpoint of step " + std::to_string(steps) + '\n'));
  expect_each_step_once(client().cancel(id).id());
  EXPECT_EQ(summary(id).at("steering").size(), 3);
}

TEST_F(Recovery, AKilledDaemonLeavesNoOrphanAndLosesNothing) {
  const std::string done = client().wait(submit({{"time.steps", "3"}})).id();
  const std::string running = submit_endless(2);
  const std::string queued = submit({{"time.steps", "3"}});
  await_step(running, 5);
  ASSERT_TRUE(has_solver());
  daemon().signal(SIGKILL);
  EXPECT_TRUE(eventually([&] { return !has_solver(); }));
  start();
  EXPECT_EQ(history(done).size(), 3);
  await_step(running, client().job(running).step() + 5);
  expect_each_step_once(client().cancel(running).id());
  EXPECT_EQ(client().wait(queued).state(), v1::JOB_STATE_SUCCEEDED);
}

/// The steps in a job's stream, until it succeeds. The stream ends when the job fails, and goes on when it is resumed.
std::vector<std::int64_t> watch(const Client& watcher, const std::string& id) {
  std::vector<std::int64_t> steps;
  v1::Event last;
  const auto note = [&](const v1::Event& event) {
    if (event.has_step()) steps.push_back(event.step().step());
    last = event;
    return true;
  };
  do {
    if (last.sequence() > 0) std::this_thread::sleep_for(100ms);
    watcher.watch(id, note, {.after_sequence = last.sequence()});
  } while (last.state().state() != v1::JOB_STATE_SUCCEEDED && !testing::Test::HasFailure());
  return steps;
}

TEST_F(Recovery, AWatcherMissesNoStepAfterStatesThatAFullDiskHeldUpAreLost) {
  const std::string id = submit_endless(1);
  await_step(id, 3);
  const rlimit no_room{0, RLIM_INFINITY};
  ASSERT_EQ(prlimit(daemon().id(), RLIMIT_FSIZE, &no_room, nullptr), 0);
  ASSERT_THAT(client().wait(id).error(), HasSubstr("the disk is full"));
  for (int attempt = 0; attempt < 2; ++attempt)
    ASSERT_EQ(client().wait(client().resume(id).id()).state(), v1::JOB_STATE_FAILED);
  const v1::Event last = events(id).back();
  EXPECT_EQ(last.state().state(), v1::JOB_STATE_FAILED);
  const std::int64_t steps = client().job(id).step();

  daemon().signal(SIGKILL);
  start();
  std::int64_t next = 0;
  client().watch(id, [&](const v1::Event& event) { return (next = event.step().step()) == 0; },
                 {.after_sequence = last.sequence()});
  EXPECT_EQ(next, steps + 1);
}

/// Keeps three `amrc run`s going. One that is killed leaves its job, if that had been accepted.
class Faults : public Recovery {
 protected:
  /// A shell's background job ignores Ctrl-C. The clients would inherit that, and miss one that comes as they start.
  Faults() { static_cast<void>(std::signal(SIGINT, SIG_DFL)); }

  void top_up() {
    std::erase_if(runs_, [](const std::unique_ptr<Process>& run) { return run->wait({}).has_value(); });
    if (std::ranges::count(client().jobs(), v1::JOB_STATE_QUEUED, &v1::Job::state) > 2) return;
    while (runs_.size() < 3) {
      const std::string name = std::to_string(++started_);
      const std::string program = AMRC_BIN_DIR "/amrc";
      runs_.push_back(std::make_unique<Process>(
          Command{.arguments = {program, "--server", address(), "run", files.at(pick(files.size())), "--out",
                                path("out/" + name), "--ranks", pick(3) == 0 ? "2" : "1"},
                  .log = save("clients/" + name, "")}));
    }
  }

  /// Deals out each kind of fault in turn, in a random order. False if there was nothing for it to hit.
  bool strike() {
    if (deck_.empty()) {
      deck_ = {kill_client, interrupt_client, kill_daemon, kill_solver, kill_solver, stall_solver, stop_any, fill_disk};
      std::ranges::shuffle(deck_, random_);
    }
    if (!deal(deck_.back())) return false;
    deck_.pop_back();
    return true;
  }

  /// Does what a user would, after Ctrl-C or once there is room again. Returns how many jobs have yet to succeed.
  int resume_stopped_jobs() {
    int unfinished = 0;
    for (const v1::Job& job : client().jobs()) {
      if (job.state() == v1::JOB_STATE_FAILED) {
        EXPECT_THAT(job.error(), HasSubstr("the disk is full")) << "job " << job.id();
      }
      if (job.state() == v1::JOB_STATE_FAILED || job.state() == v1::JOB_STATE_PAUSED)
        static_cast<void>(client().resume(job.id()));
      unfinished += job.state() == v1::JOB_STATE_SUCCEEDED ? 0 : 1;
    }
    return unfinished;
  }

  std::size_t pick(std::size_t count) { return random_() % count; }

  std::vector<std::string> files = {save("plate.toml", plate()), save("wave.toml", wave_plate()),
                                    save("quench.toml", quenched_plate()), save("rubber.toml", rubber_strip())};

 private:
  enum Fault { kill_client, interrupt_client, kill_daemon, kill_solver, stall_solver, stop_any, fill_disk };

  bool deal(Fault fault) {
    std::vector<pid_t> all = solvers();
    const auto hit = [&](int signal) { return !all.empty() && kill(all.at(pick(all.size())), signal) == 0; };
    switch (fault) {
      case kill_client:
      case interrupt_client: {
        if (runs_.empty()) return false;
        const auto run = runs_.begin() + static_cast<std::ptrdiff_t>(pick(runs_.size()));
        (*run)->signal(fault == kill_client ? SIGKILL : SIGINT);
        EXPECT_TRUE((*run)->wait(2min));
        runs_.erase(run);
        return true;
      }
      case kill_daemon:
        daemon().signal(SIGKILL);
        start();
        return true;
      case kill_solver: return hit(SIGKILL);
      case stall_solver: return hit(SIGSTOP);
      case stop_any: {
        all.push_back(daemon().id());
        const pid_t victim = all.at(pick(all.size()));
        kill(victim, SIGSTOP);
        std::this_thread::sleep_for(std::chrono::milliseconds(pick(1000)));
        return kill(victim, SIGCONT) == 0;
      }
      case fill_disk:
        // For the daemon and all that it starts, no file can be written beyond its first block.
        limit_files(4096);
        std::this_thread::sleep_for(std::chrono::milliseconds(pick(1000)));
        limit_files(RLIM_INFINITY);
        return true;
    }
    return false;
  }

  void limit_files(rlim_t bytes) {
    const rlimit limit{bytes, RLIM_INFINITY};
    ASSERT_EQ(prlimit(daemon().id(), RLIMIT_FSIZE, &limit, nullptr), 0);
    for (const pid_t process : descendants(daemon().id())) prlimit(process, RLIMIT_FSIZE, &limit, nullptr);
  }

  std::vector<Fault> deck_;
  std::mt19937 random_{5};
  std::vector<std::unique_ptr<Process>> runs_;
  int started_ = 0;
};

/// A crack that jumps may come to rest a cell sooner or later after a restart. It must catch up in the calm steps.
void expect_same_energies(const Table& ours, const Table& undisturbed) {
  constexpr int most_calm_sweeps = 12;
  ASSERT_EQ(ours.size(), undisturbed.size());
  for (std::size_t row = 0; row < ours.size(); ++row) {
    const bool jumps = std::stoi(undisturbed[row].at("iterations")) > most_calm_sweeps;
    EXPECT_LT(energy_difference({ours[row]}, {undisturbed[row]}), jumps ? 0.02 : 0.002) << "in step " << row + 1;
  }
}

/// The validation "faults" is the long form, with AMRC_FAULTS=200.
TEST_F(Faults, EveryAcceptedJobEndsAsIfUndisturbed) {
  // On a busy machine, many blows in a row may fall within one step.
  daemon_flags = {"--checkpoint-seconds", "0.1", "--max-retries", "100", "--stall-seconds", "2"};
  std::map<std::string, std::string> undisturbed;
  for (const std::string& file : files) undisturbed[std::filesystem::path(file).stem()] = client().submit(file).id();
  for (const auto& [name, id] : undisturbed) ASSERT_EQ(client().wait(id).state(), v1::JOB_STATE_SUCCEEDED);

  // These watch from the first moment, so they must rejoin.
  std::map<std::string, std::future<std::vector<std::int64_t>>> watchers;
  const Client watcher = client();
  const char* wanted = std::getenv("AMRC_FAULTS");
  for (int left = wanted == nullptr ? 16 : std::stoi(wanted); left > 0; left -= strike() ? 1 : 0) {
    resume_stopped_jobs();
    top_up();
    for (const v1::Job& job : watcher.jobs())
      if (!watchers.contains(job.id())) watchers[job.id()] = std::async(std::launch::async, watch, watcher, job.id());
    std::this_thread::sleep_for(std::chrono::milliseconds(pick(1200)));
  }

  while (resume_stopped_jobs() > 0 && !HasFailure()) std::this_thread::sleep_for(100ms);

  int restarts = 0;
  for (std::size_t next = 0; next < client().jobs().size(); ++next) {
    const v1::Job job = client().wait(client().jobs().at(next).id());
    ASSERT_EQ(job.state(), v1::JOB_STATE_SUCCEEDED) << job.error();
    SCOPED_TRACE("job " + job.id() + ", " + job.name());
    expect_each_step_once(job.id());
    expect_same_energies(history(job.id()), history(undisturbed.at(job.name())));
    if (watchers.contains(job.id())) {
      EXPECT_EQ(watchers.at(job.id()).get(), watch(watcher, job.id()));
    }
    restarts += job.restarts();
  }
  std::cout << client().jobs().size() << " jobs, " << restarts << " restarts\n";
  EXPECT_GT(restarts, 0);
  EXPECT_TRUE(eventually([&] { return !has_solver(); }));
}

}  // namespace
}  // namespace amrc::test
