#pragma once

#include "amrc/client.hpp"
#include "support/process.hpp"
#include "support/scratch.hpp"

namespace amrc::cli {

/// A daemon for one command alone. Its data lies in the result folder, where there is room, and where a later command
/// finds it. Its socket does not, because a socket's path must be short. The jobs of earlier commands start out paused,
/// and the data stays for as long as it holds any job.
class PrivateDaemon {
 public:
  static std::filesystem::path data_in(const std::filesystem::path& out) { return out / ".amrc"; }

  /// A job of one rank takes `threads` of the cores.
  PrivateDaemon(const std::filesystem::path& out, int cores, int threads = 1, bool with_dashboard = false);
  PrivateDaemon(const PrivateDaemon&) = delete;
  PrivateDaemon& operator=(const PrivateDaemon&) = delete;
  ~PrivateDaemon();

  [[nodiscard]] Client client() const { return Client(address_, {.token = token_, .reconnect = {}}); }

  /// Its address, with the token that keeps the machine's other users out.
  [[nodiscard]] const std::string& dashboard() const { return dashboard_; }

  /// Notes that a job belongs to `amrc run`, and is the latest such.
  void note_run(const std::string& job_id);

  /// Of those, the latest that is still there.
  [[nodiscard]] std::optional<v1::Job> last_run() const;

  /// For a command that has fetched its results: deletes the jobs that have succeeded or have no checkpoint, unless
  /// `own_job_id` is paused. Warns if others stay.
  void tidy(const std::string& own_job_id = "") const;

 private:
  void start(int cores, int threads, bool with_dashboard);
  [[nodiscard]] std::filesystem::path list_of_runs() const { return data_ / "runs"; }

  std::filesystem::path data_;
  ScratchFolder sockets_{"/tmp/amrc-"};
  std::string address_;
  std::string token_;
  std::string dashboard_;
  std::unique_ptr<Process> process_;
};

}  // namespace amrc::cli
