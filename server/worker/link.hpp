#pragma once

#include <condition_variable>
#include <deque>
#include <mutex>
#include <string>
#include <thread>

#include "amrc/internal/worker_link.pb.h"
#include "server/checkpoint.hpp"
#include "server/job_folder.hpp"

namespace amrc {

class DaemonLine;

/// The daemon does not, or no longer, count this worker as the job's. It must leave the job's files alone.
class Disowned : public std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// Rank 0's line to the daemon: events up, orders down. A thread does the talking, so the solver never waits. While the
/// daemon is away, events pile up here.
class Link {
 public:
  /// Waits for the first orders. Throws Disowned.
  Link(JobFolder folder, std::string job_id, std::string secret);
  Link(const Link&) = delete;
  Link& operator=(const Link&) = delete;
  ~Link();

  void publish(internal::Batch batch);

  /// Reported once the batches before it have been.
  void note_checkpoint(const Milestone& milestone, std::int64_t request);

  /// The batches that the daemon has not confirmed.
  [[nodiscard]] internal::ReportRequest undelivered();

  /// Whether all were delivered in time.
  bool drain(std::chrono::seconds patience);

  /// The latest orders, with the steering that has come since the last call. Throws Disowned.
  internal::Orders take_orders();

  /// Whether the worker is to stop, or to meet a later request for a checkpoint than this one.
  [[nodiscard]] bool has_urgent_orders(std::int64_t checkpoint_request);

 private:
  void report(std::unique_lock<std::mutex>& lock);
  void keep_reporting();

  std::unique_ptr<DaemonLine> line_;
  std::mutex mutex_;  ///< guards the members below
  internal::ReportRequest header_;
  std::deque<internal::Batch> pending_;
  std::ptrdiff_t before_checkpoint_ = 0;  ///< how many of those came before the last checkpoint
  internal::Orders orders_;
  bool answered_ = false;
  bool disowned_ = false;
  bool is_behind_ = false;       ///< the last report could not take all batches
  bool is_daemon_full_ = false;  ///< it has no room for them
  bool closing_ = false;
  std::condition_variable wake_;
  std::condition_variable reported_;
  std::thread thread_;
};

}  // namespace amrc
