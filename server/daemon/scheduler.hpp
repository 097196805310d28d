#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <thread>

#include "server/daemon/launch.hpp"
#include "server/daemon/store.hpp"

namespace amrc {

/// Starts queued jobs in order as cores come free, and records how they end. Workers are started by its own thread,
/// because they die with the thread that started them.
class Scheduler {
 public:
  /// Fails the jobs that an earlier daemon left running. Keeps a reference to the store.
  Scheduler(Store& store, int cores);

  [[nodiscard]] int cores() const { return cores_; }

  /// `address` is where workers reach the daemon.
  void start(const std::string& address);

  /// Ends the running jobs. Queued ones stay queued, for the next daemon.
  void stop();

  /// A running job is asked to stop after its step, and killed if that takes long. Returns at once.
  void cancel(const std::string& job_id);

  /// For a worker: whether its job has been cancelled. Throws a Refusal unless the secret is that job's.
  bool is_cancelled(const std::string& job_id, const std::string& secret);

 private:
  using Clock = std::chrono::steady_clock;

  struct Running {
    std::unique_ptr<LocalWorker> worker;
    int ranks = 0;
    std::optional<Clock::time_point> cancelled_at{};
  };

  void keep_scheduling(const std::stop_token& stop, const std::string& address);
  void reap();
  void admit(const std::string& address);
  void finish(const std::string& job_id, const Ending& ending);

  Store& store_;
  int cores_;
  std::mutex mutex_;  ///< guards running_, and every change of a job's state; taken before the store's
  std::map<std::string, Running> running_;
  std::jthread thread_;
};

}  // namespace amrc
