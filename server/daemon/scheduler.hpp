#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <thread>

#include "server/daemon/ending.hpp"
#include "server/daemon/launcher.hpp"

namespace amrc {

/// Moves jobs between their states: starts queued ones in order, stops them on request, and has them go on after a
/// crash or a stall. Its own thread deals with the launcher; the other calls return at once, from any thread.
class Scheduler {
 public:
  /// Takes over the jobs that an earlier daemon left running. Keeps references to the store and the options.
  Scheduler(Store& store, const DaemonOptions& options, std::unique_ptr<Launcher> launcher);

  /// `contact` says how workers reach the daemon.
  void start(Ticket contact);

  /// Waits for this machine's jobs to take a checkpoint, and queues them for the next daemon. A cluster's jobs run on.
  void stop();

  // These throw a Refusal if the job's state does not allow them.
  void cancel(const std::string& job_id);
  void pause(const std::string& job_id);
  void resume(const std::string& job_id, int ranks);
  void remove(const std::string& job_id);

  /// Whether a pause or the like has been asked for, and not yet happened.
  bool is_stopping(const std::string& job_id);

  /// Returns a test of whether the checkpoint has been taken, or the job is no longer running.
  std::function<bool()> request_checkpoint(const std::string& job_id);

  /// Takes a worker's report, and returns its orders. Throws a Refusal unless the secret is that job's.
  internal::Orders hear(const internal::ReportRequest& report);
  internal::PulseResponse hear(const internal::PulseRequest& pulse);

  [[nodiscard]] int busy_cores();

 private:
  using Clock = std::chrono::steady_clock;

  struct Attempt {
    v1::Job at_start;
    std::string secret_digest;
    std::unique_ptr<Worker> worker{};  ///< for the scheduler's thread alone
    std::optional<Clock::time_point> first_heard{};
    Clock::time_point last_heard{};
    std::optional<Ending> stop{};  ///< that has been asked for
    Clock::time_point kill_at = Clock::time_point::max();
    bool was_killed = false;
    std::int64_t checkpoint_wanted = 0;
    std::int64_t checkpoint_taken = 0;
    Milestone checkpoint{};
    /// Per rank, since its last sign of life. Counting, unlike a clock, leaves out the time in which the daemon stood
    /// still.
    std::vector<int> silent_seconds = std::vector<int>(at_start.ranks());
    std::string stall{};            ///< for which it has been killed
    Clock::time_point next_look{};  ///< at its verdict
  };

  /// A pause in starting jobs, after the launcher has put one off.
  struct Postponement {
    Clock::time_point until{};
    std::chrono::seconds length{};
    std::string told_job_id{};  ///< whose watchers know the reason
  };

  void keep_scheduling(const std::stop_token& stop);
  void do_rounds();
  void count_silence(Attempt& attempt);
  void supervise(const std::string& job_id, Attempt& attempt);
  [[nodiscard]] bool has_signed_off(Attempt& attempt);
  Attempt& attempt_of(const std::string& job_id, const std::string& secret);
  void conclude(const Attempt& attempt, const Departure& departure);
  [[nodiscard]] Ending retry(const v1::Job& before, const v1::Job& job, const std::string& reason);
  std::optional<v1::Job> next_to_admit();
  bool admit_next();
  void postpone(const std::string& job_id, const std::string& reason);
  static void ask_to_stop(Attempt& attempt, Ending ending, double patience_seconds);

  Store& store_;
  const DaemonOptions& options_;
  std::unique_ptr<Launcher> launcher_;
  Ticket contact_;
  std::recursive_mutex mutex_;  ///< guards the attempts, and every change of a job; taken before the store's
  std::map<std::string, Attempt> attempts_;  ///< only the scheduler's thread adds and removes them
  std::map<std::string, int> fruitless_;     ///< per job: attempts in a row that got no further
  std::int64_t admitted_through_ = 0;        ///< every queued job up to this number has an attempt
  Postponement postponement_;
  std::jthread thread_;
};

}  // namespace amrc
