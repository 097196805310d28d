#include <fmt/format.h>

#include <future>
#include <semaphore>
#include <thread>

#include "client/cli/findings.hpp"
#include "client/cli/interrupts.hpp"
#include "client/cli/job_commands.hpp"
#include "client/cli/out_folder.hpp"
#include "client/cli/private_daemon.hpp"
#include "client/cli/progress.hpp"
#include "client/cli/report.hpp"
#include "support/rpc.hpp"

namespace amrc::cli {
namespace {

using namespace std::chrono_literals;

/// Stops a job as Ctrl-C asks: after its sweep, and on a second press at its last checkpoint. A third press, or a
/// daemon that does not answer, ends the command.
class Brake {
 public:
  Brake(const Client& client, std::string job_id) : client_(client), job_id_(std::move(job_id)) {}

  void press() {
    const int count = ++presses_;
    if (count > 2) give_up("interrupted");
    requests_.emplace_back([this, count] {
      try {
        static_cast<void>(count > 1 ? client_.cancel(job_id_) : client_.pause(job_id_));
      } catch (const ClientError& error) {
        warn(error.what());
      }
    });
    if (count > 1) return;
    requests_.emplace_back(
        [] { warn("stopping after this sweep; press Ctrl-C again to go back to the last checkpoint instead"); });
    requests_.emplace_back([this] {
      const auto answer = std::async(std::launch::async, [this] { return client_.job(job_id_); });
      if (answer.wait_for(4s) == std::future_status::timeout) give_up("interrupted, and the daemon does not answer");
    });
  }

  [[nodiscard]] bool is_pressed() const { return presses_ > 0; }

 private:
  [[noreturn]] void give_up(const std::string& reason) const {
    Interrupts::quit(fmt::format("{}; job {} is left to the daemon", reason, job_id_));
  }

  const Client& client_;
  std::string job_id_;
  std::atomic<int> presses_ = 0;
  std::vector<std::jthread> requests_;
};

/// Shows the job until it ends, or Ctrl-C has paused it.
v1::Job follow(const Client& client, const v1::Job& job, const Options& options, Interrupts& interrupts) {
  Brake brake(client, job.id());
  const std::shared_ptr<void> diversion = interrupts.divert([&] { brake.press(); });
  const auto is_enough = [&](v1::JobState state) {
    return brake.is_pressed() && state == v1::JOB_STATE_PAUSED && client.job(job.id()).state() == state;
  };
  if (options.json) std::ranges::for_each(job.warnings(), warn);
  if (!options.json) show_progress(client, job, is_enough);
  // The progress also ends when its output is closed.
  if (const v1::JobState state = client.job(job.id()).state(); !has_ended(state) && !is_enough(state))
    client.watch(job.id(), [&](const v1::Event& event) { return !is_enough(event.state().state()); });
  return client.job(job.id());
}

/// `handle` is what `amrc resume` takes for this job.
int see_through(const Client& client, v1::Job job, const std::filesystem::path& out, const std::string& handle,
                const Options& options, Interrupts& interrupts) {
  job = follow(client, job, options, interrupts);
  const bool has_fetched = fetch_results(client, job.id(), out);
  const int exit_code = report_ending(job, options);
  if (has_fetched && !options.json) {
    print_findings(read_summary(out));
    fmt::print("results in {}\n", printable(out));
  }
  if (can_go_on(job)) fmt::print(stderr, "to go on: amrc resume {}\n", printable(handle.empty() ? job.id() : handle));
  std::fflush(stdout);
  return exit_code;
}

int threads_for(const Options& options) {
  constexpr int most_useful = 8;  // much of a sweep is not divided
  return options.ranks > 0 ? 1 : std::min(usable_cores(), most_useful);
}

/// Has a private daemon go on with a job that it held already. 0 ranks means as before.
v1::Job take_up(const Client& client, const v1::Job& job, int ranks) {
  if (job.state() == v1::JOB_STATE_QUEUED || job.state() == v1::JOB_STATE_SUCCEEDED) return job;
  if (job.step() > 0 || has_checkpoint(job))
    warn("going on with the interrupted run, from " + describe_checkpoint(job));
  return client.resume(job.id(), ranks);
}

}  // namespace

int run(const Options& options) {
  Interrupts interrupts;
  SubmitOptions submission = submit_options(options);
  submission.ranks = options.ranks;
  const OutFolder out(options.out);
  if (!options.server.empty()) {
    if (options.open) warn("--open is for a run without a server; a daemon has its dashboard at its --http address");
    const Client client = connect(options);
    return see_through(client, client.submit(options.subject, submission), options.out, "", options, interrupts);
  }
  submission.request_id = identity_of(options.subject, submission.overrides);
  const int cores = options.ranks > 0 ? options.ranks : usable_cores();
  PrivateDaemon daemon(options.out, cores, threads_for(options), options.open);
  const Client client = daemon.client();
  v1::Job job = client.submit(options.subject, submission);
  daemon.note_run(job.id());
  job = take_up(client, job, job.ranks() > cores ? cores : options.ranks);
  if (options.ranks == 0 && job.ranks() > 1 && !options.json)
    fmt::print("running on {} ranks; --ranks sets another number\n", job.ranks());
  std::optional<Process> browser;
  if (options.open) {
    const std::string page = daemon.dashboard() + "&job=" + job.id();
    fmt::print(stderr, "dashboard: {}\n", page);
    browser.emplace(Command{.arguments = {"setsid", "--fork", "xdg-open", page}, .log = "/dev/null"});
  }
  const int exit_code = see_through(client, job, options.out, options.out, options, interrupts);
  if (options.open && has_ended(client.job(job.id()).state())) {
    std::counting_semaphore<> pressed(0);
    const std::shared_ptr<void> diversion = interrupts.divert([&] { pressed.release(); });
    fmt::print(stderr, "the dashboard stays until you press Ctrl-C\n");
    pressed.acquire();
  }
  daemon.tidy(job.id());
  return exit_code;
}

int resume(const Options& options) {
  const std::filesystem::path out = options.subject;
  const auto no_run = [&] {
    return InputError({{.file = out},
                       "holds no interrupted run",
                       "Start one with amrc run. To go on with a study or a verification, give its command again"});
  };
  if (!std::filesystem::exists(PrivateDaemon::data_in(out))) {
    if (std::filesystem::is_directory(out) && options.server.empty()) throw no_run();
    return show_job(connect(options).resume(options.subject, options.ranks), options);
  }
  Interrupts interrupts;
  constexpr int any_ranks = 1 << 20;
  const PrivateDaemon daemon(out, any_ranks, threads_for(options));
  const Client client = daemon.client();
  const std::optional<v1::Job> job = daemon.last_run();
  if (!job) throw no_run();
  const int exit_code = see_through(client, take_up(client, *job, options.ranks), out, out, options, interrupts);
  daemon.tidy(job->id());
  return exit_code;
}

}  // namespace amrc::cli
