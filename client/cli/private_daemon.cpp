#include "client/cli/private_daemon.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <regex>
#include <thread>

#include "client/cli/report.hpp"
#include "input/text.hpp"
#include "support/rpc.hpp"

namespace amrc::cli {

PrivateDaemon::PrivateDaemon(const std::filesystem::path& out, int cores, int threads, bool with_dashboard)
    : data_(data_in(out)), address_("unix:" + (sockets_.path() / "socket").string()) {
  start(cores, threads, with_dashboard);
  if (std::filesystem::exists(list_of_runs())) return;
  // Earlier versions kept no list, and cancelled every job of a run but the latest.
  std::vector<v1::Job> runs = std::filesystem::exists(out / "study.csv") ? std::vector<v1::Job>() : client().jobs();
  std::ranges::stable_partition(runs, has_ended, &v1::Job::state);
  std::string lines;
  for (const v1::Job& job : runs) lines += job.id() + '\n';
  write_file(list_of_runs(), lines);
}

void PrivateDaemon::start(int cores, int threads, bool with_dashboard) {
  using namespace std::chrono_literals;
  const std::string program = server_program("amrcd");
  std::vector<std::string> command = {program,
                                      "--data",
                                      data_,
                                      "--listen",
                                      address_,
                                      "--cores",
                                      std::to_string(cores),
                                      "--threads",
                                      std::to_string(threads),
                                      "--auto-ranks",
                                      "--pause-found"};
  if (with_dashboard) {
    const std::string tokens = sockets_.path() / "tokens";
    token_ = trim(Process({{program, "--tokens", tokens, "token", "add", "you", "--role", "admin"}}).read(1min));
    command.insert(command.end(), {"--tokens", tokens, "--http", "127.0.0.1:0"});
  }
  constexpr std::string_view ready = "listening on";
  std::string said;
  // The daemon of a command that was just killed may still be taking its checkpoints.
  for (int attempt = 0; attempt == 0 || (attempt < 50 && said.find("another daemon") != std::string::npos); ++attempt) {
    if (attempt > 0) std::this_thread::sleep_for(200ms);
    process_ = std::make_unique<Process>(Command{command});
    said = process_->read(1min, ready);
  }
  if (said.find(ready) == std::string::npos)
    throw ClientError(ClientError::Kind::unavailable, fmt::format("the daemon did not start: {}", trim(said)));
  process_->stop_reading();  // its log is in its data as well
  if (std::smatch found; std::regex_search(said, found, std::regex("serves HTTP on (\\S+)")))
    dashboard_ = fmt::format("http://{}/#token={}", found.str(1), token_);
}

PrivateDaemon::~PrivateDaemon() {
  process_.reset();
  std::error_code error;
  if (std::filesystem::is_empty(data_ / "jobs", error) && !error) std::filesystem::remove_all(data_, error);
}

void PrivateDaemon::note_run(const std::string& job_id) {
  write_file(list_of_runs(), read_file(list_of_runs()) + job_id + '\n');
}

std::optional<v1::Job> PrivateDaemon::last_run() const {
  const std::vector<v1::Job> jobs = client().jobs();
  const std::string lines = read_file(list_of_runs());
  std::optional<v1::Job> last;
  for (const std::string_view id : split(lines, '\n'))
    if (const auto job = std::ranges::find(jobs, id, &v1::Job::id); job != jobs.end()) last = *job;
  return last;
}

void PrivateDaemon::tidy(const std::string& own_job_id) const {
  const Client own = client();
  int others = 0;
  for (const v1::Job& job : own.jobs()) {
    if (job.id() != own_job_id && has_checkpoint(job) && job.state() != v1::JOB_STATE_SUCCEEDED) {
      ++others;
    } else if (job.id() == own_job_id ? !can_go_on(job)
                                      : has_ended(job.state()) || job.state() == v1::JOB_STATE_PAUSED) {
      own.remove(job.id());
    }
  }
  if (others > 0)
    warn(
        fmt::format("{} keeps the checkpoints of {} unfinished job(s). To go on with one, give its command again; to "
                    "discard them, delete that folder",
                    data_.string(), others));
}

}  // namespace amrc::cli
