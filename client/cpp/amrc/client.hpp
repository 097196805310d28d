// The C++ client of amrcd. The messages are those of proto/amrc/v1, which documents them.
#pragma once

#include <chrono>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "amrc/v1/jobs.pb.h"

namespace amrc {

/// Keys of the case file with their values, as for --set: {{"adapt.theta", "0.2"}}.
using Settings = std::vector<std::pair<std::string, std::string>>;

class ClientError : public std::runtime_error {
 public:
  enum class Kind {
    bad_input,    ///< a mistake in the case or the request, or a job that has ended
    not_found,    ///< no such job
    unavailable,  ///< no daemon answers, or it does not allow the call
    other,
  };

  ClientError(Kind kind, const std::string& message) : std::runtime_error(message), kind_(kind) {}
  [[nodiscard]] Kind kind() const { return kind_; }

 private:
  Kind kind_;
};

struct ClientOptions {
  std::string token{};

  /// The PEM certificates that vouch for the daemon. TLS is used if they are given, and with the system's if a token is
  /// to leave this machine.
  std::filesystem::path tls_ca{};

  /// Once the daemon has been reached, a call that loses it is tried again for this long. No retry does anything twice.
  std::chrono::seconds reconnect{60};
};

struct SubmitOptions {
  int ranks = 1;
  Settings overrides{};
  std::string request_id{};  ///< give the same one again to retry without making a second job
  std::string study{};       ///< the dashboard lists the jobs that share this text as one study
};

struct ForkOptions {
  int ranks = 0;  ///< 0 means as the job
  Settings overrides{};
  std::string request_id{};
};

struct WatchOptions {
  std::int64_t after_sequence = 0;
  v1::WatchJobRequest::Snapshots snapshots = v1::WatchJobRequest::SNAPSHOTS_UNSPECIFIED;
  bool surface_only = false;
};

/// Every call throws a ClientError on failure. One client may be used from several threads.
class Client {
 public:
  /// `address` is unix:PATH or HOST:PORT. Nothing is connected until the first call.
  explicit Client(const std::string& address, const ClientOptions& options = {});

  /// Submits a case file, with the files that it names. A geometry is meshed first, by amrc-mesher from the PATH.
  [[nodiscard]] v1::Job submit(const std::filesystem::path& case_file, const SubmitOptions& options = {}) const;

  [[nodiscard]] v1::Job job(const std::string& job_id) const;

  /// All of them, oldest first.
  [[nodiscard]] std::vector<v1::Job> jobs() const;

  /// Calls `handle` for each event, until the job has ended or `handle` returns false.
  /// A snapshot arrives as one event, whole and with its mesh. A paused job has not ended.
  void watch(const std::string& job_id, const std::function<bool(const v1::Event&)>& handle,
             const WatchOptions& options = {}) const;

  /// Returns the job once it has ended.
  [[nodiscard]] v1::Job wait(const std::string& job_id) const;

  /// Returns once the settings have taken effect.
  [[nodiscard]] v1::Steering steer(const std::string& job_id, const Settings& settings,
                                   const std::string& request_id = "") const;

  /// Returns the job once it has ended.
  [[nodiscard]] v1::Job cancel(const std::string& job_id) const;

  /// Returns the job once it has stopped, with a checkpoint.
  [[nodiscard]] v1::Job pause(const std::string& job_id) const;

  /// Queues a paused, failed or cancelled job again. 0 ranks means as before.
  [[nodiscard]] v1::Job resume(const std::string& job_id, int ranks = 0) const;

  /// Returns the job once it has taken one.
  [[nodiscard]] v1::Job checkpoint(const std::string& job_id) const;

  /// Returns a new job, which goes on from this one's checkpoint.
  [[nodiscard]] v1::Job fork(const std::string& job_id, const ForkOptions& options = {}) const;

  /// Deletes a job that is not running, with all its files.
  void remove(const std::string& job_id) const;

  /// Copies the results into `folder`, in place of any that an earlier fetch left there.
  void fetch(const std::string& job_id, const std::filesystem::path& folder) const;

  /// One result file, such as "history.csv" or "worker.log". Empty if it does not exist yet.
  [[nodiscard]] std::string read(const std::string& job_id, const std::string& path) const;

 private:
  class Connection;
  std::shared_ptr<Connection> connection_;
};

}  // namespace amrc
