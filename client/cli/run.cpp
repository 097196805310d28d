#include <fmt/format.h>

#include <thread>

#include "client/cli/job_commands.hpp"
#include "client/cli/out_folder.hpp"
#include "client/cli/private_daemon.hpp"
#include "client/cli/progress.hpp"
#include "client/cli/report.hpp"
#include "support/rpc.hpp"

namespace amrc::cli {
namespace {

using namespace std::chrono_literals;

/// Shows the job to its end. Ctrl-C pauses it after its sweep, and a second one does not wait for that.
v1::Job follow(const Client& client, const v1::Job& job, const Options& options) {
  std::atomic<bool> interrupted = false;
  const std::jthread interrupter([&](const std::stop_token& stop) {
    std::vector<std::jthread> requests;
    while (!stop.stop_requested()) {
      if (!wait_for_stop_signal(20ms)) continue;
      const bool again = interrupted.exchange(true);
      if (!again) warn("stopping after this sweep; press Ctrl-C again to go back to the last checkpoint instead");
      requests.emplace_back([&, again] {
        try {
          static_cast<void>(again ? client.cancel(job.id()) : client.pause(job.id()));
        } catch (const ClientError& error) {
          warn(error.what());
        }
      });
    }
  });
  const auto is_enough = [&](v1::JobState state) {
    return interrupted && state == v1::JOB_STATE_PAUSED && client.job(job.id()).state() == state;
  };
  if (options.json) std::ranges::for_each(job.warnings(), warn);
  if (!options.json) show_progress(client, job, is_enough);
  // The progress also ends when its output is closed.
  if (const v1::JobState state = client.job(job.id()).state(); !has_ended(state) && !is_enough(state))
    client.watch(job.id(), [&](const v1::Event& event) { return !is_enough(event.state().state()); });
  return client.job(job.id());
}

int see_through(const Client& client, v1::Job job, const std::filesystem::path& out, const Options& options,
                PrivateDaemon* daemon) {
  if (daemon != nullptr) daemon->keep_data(true);
  job = follow(client, job, options);
  client.fetch(job.id(), out);
  const bool can_go_on =
      job.state() == v1::JOB_STATE_PAUSED || (job.state() != v1::JOB_STATE_SUCCEEDED && has_checkpoint(job));
  if (daemon != nullptr) daemon->keep_data(can_go_on);
  const int exit_code = report_ending(job, options);
  if (!options.json) fmt::print("results in {}\n", printable(out));
  if (can_go_on) fmt::print(stderr, "to go on: amrc resume {}\n", daemon == nullptr ? job.id() : printable(out));
  return exit_code;
}

/// Makes `job` the one that a private daemon runs, on the ranks asked for.
v1::Job take_up(const Client& client, const v1::Job& job, int ranks) {
  for (const v1::Job& each : client.jobs())
    if ((each.id() != job.id() || (ranks != 0 && ranks != job.ranks())) && !has_ended(each.state()))
      static_cast<void>(client.cancel(each.id()));
  if (job.step() > 0 || has_checkpoint(job))
    warn("going on with the interrupted run, from " + describe_checkpoint(job));
  const v1::Job now = client.job(job.id());
  const bool is_new =
      job.state() == v1::JOB_STATE_QUEUED && job.restarts() == 0 && job.step() == 0 && now.ranks() == ranks;
  return now.state() == v1::JOB_STATE_SUCCEEDED || is_new ? now : client.resume(job.id(), ranks);
}

}  // namespace

int run(const Options& options) {
  block_stop_signals();
  SubmitOptions submission = submit_options(options);
  const OutFolder out(options.out);
  if (!options.server.empty()) {
    if (options.open) warn("--open is for a run without a server; a daemon has its dashboard at its --http address");
    const Client client = connect(options);
    return see_through(client, client.submit(options.subject, submission), options.out, options, nullptr);
  }
  submission.request_id = identity_of(options.subject, submission.overrides);
  PrivateDaemon daemon(options.out, submission.ranks, options.open);
  const Client client = daemon.client();
  const v1::Job job = take_up(client, client.submit(options.subject, submission), submission.ranks);
  std::optional<Process> browser;
  if (options.open) {
    const std::string page = daemon.dashboard() + "&job=" + job.id();
    fmt::print(stderr, "dashboard: {}\n", page);
    browser.emplace(Command{.arguments = {"setsid", "--fork", "xdg-open", page}, .log = "/dev/null"});
  }
  const int exit_code = see_through(client, job, options.out, options, &daemon);
  if (options.open && has_ended(client.job(job.id()).state())) {
    std::fflush(stdout);
    fmt::print(stderr, "the dashboard stays until you press Ctrl-C\n");
    while (!wait_for_stop_signal(1h)) continue;
  }
  return exit_code;
}

int resume(const Options& options) {
  const std::filesystem::path out = options.subject;
  if (!std::filesystem::exists(PrivateDaemon::data_in(out))) {
    if (std::filesystem::is_directory(out) && options.server.empty())
      throw InputError({{.file = out}, "holds no interrupted run", "Start one with amrc run"});
    return show_job(connect(options).resume(options.subject, options.ranks), options);
  }
  block_stop_signals();
  constexpr int any_ranks = 1 << 20;
  PrivateDaemon daemon(out, any_ranks);
  const Client client = daemon.client();
  const std::vector<v1::Job> jobs = client.jobs();
  if (jobs.empty()) throw InputError({{.file = out}, "holds no interrupted run", "Start one with amrc run"});
  return see_through(client, take_up(client, jobs.back(), options.ranks), out, options, &daemon);
}

}  // namespace amrc::cli
