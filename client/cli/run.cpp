#include <fmt/format.h>
#include <unistd.h>

#include <thread>

#include "client/cli/job_commands.hpp"
#include "client/cli/private_daemon.hpp"
#include "client/cli/progress.hpp"
#include "client/cli/report.hpp"
#include "support/digest.hpp"
#include "support/rpc.hpp"
#include "uploads.hpp"

namespace amrc::cli {
namespace {

using namespace std::chrono_literals;

/// The result folder, made before the run so that a bad one is known at once, and taken back if it stays empty.
class OutFolder {
 public:
  explicit OutFolder(std::filesystem::path path) : path_(std::move(path)) {
    std::error_code error;
    is_new_ = std::filesystem::create_directories(path_, error);
    if (error || access(path_.c_str(), W_OK) != 0)
      throw InputError(
          {{.key = "--out " + path_.string()}, "this is not a folder that can be written", "Choose another"});
  }
  OutFolder(const OutFolder&) = delete;
  OutFolder& operator=(const OutFolder&) = delete;
  ~OutFolder() {
    if (std::error_code not_empty; is_new_) std::filesystem::remove(path_, not_empty);
  }

 private:
  std::filesystem::path path_;
  bool is_new_ = false;
};

/// The same for the same command on the same files, so that giving it again finds the job that was interrupted.
std::string identity_of(const Options& options) {
  std::vector<Setting> overrides;
  std::ranges::transform(options.settings, std::back_inserter(overrides), parse_setting);
  const CaseSource source = read_case_source(options.subject, overrides);
  std::string all = fmt::format("{}\n{}", source.text, fmt::join(options.settings, "\n"));
  for (const std::filesystem::path& file : named_files(parse_case(source)))
    all += fmt::format("\n{} {}", std::filesystem::file_size(file),
                       std::filesystem::last_write_time(file).time_since_epoch().count());
  return digest(all);
}

/// Shows the job to its end. Ctrl-C pauses it after its step, and a second one does not wait for that.
v1::Job follow(const Client& client, const v1::Job& job, const Options& options) {
  std::atomic<bool> interrupted = false;
  const std::jthread interrupter([&](const std::stop_token& stop) {
    std::vector<std::jthread> requests;
    while (!stop.stop_requested()) {
      if (!wait_for_stop_signal(20ms)) continue;
      const bool again = interrupted.exchange(true);
      if (!again) warn("stopping after this step; press Ctrl-C again to go back to the last checkpoint instead");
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
      job.state() == v1::JOB_STATE_PAUSED || (job.state() != v1::JOB_STATE_SUCCEEDED && job.checkpoint_step() > 0);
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
  if (job.step() > 0) warn(fmt::format("going on with the interrupted run, from step {}", job.checkpoint_step()));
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
    const Client client = connect(options);
    return see_through(client, client.submit(options.subject, submission), options.out, options, nullptr);
  }
  submission.request_id = identity_of(options);
  PrivateDaemon daemon(options.out, submission.ranks);
  const Client client = daemon.client();
  return see_through(client, take_up(client, client.submit(options.subject, submission), submission.ranks), options.out,
                     options, &daemon);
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
