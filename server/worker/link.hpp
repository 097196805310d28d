#pragma once

#include <condition_variable>
#include <functional>
#include <mutex>
#include <string>
#include <thread>

#include "amrc/internal/worker_link.pb.h"

namespace amrc {

/// Rank 0's line to the daemon: events up, orders down. A thread does the talking, so the solver never waits.
class Link {
 public:
  /// Fetches the orders given so far. Throws if the daemon cannot be reached.
  Link(const std::string& address, std::string job_id, std::string secret);
  Link(const Link&) = delete;
  Link& operator=(const Link&) = delete;

  /// Delivers what is left.
  ~Link();

  void publish(v1::Event event);

  /// The orders that have come since the last call. Throws if the daemon has been lost.
  internal::Orders take_orders();

 private:
  void report(std::unique_lock<std::mutex>& lock);
  void keep_reporting();

  std::function<internal::Orders(const internal::ReportRequest&)> call_;
  std::mutex mutex_;  ///< guards the four members below
  internal::ReportRequest pending_;
  internal::Orders orders_;
  std::string failure_;
  bool closing_ = false;
  std::condition_variable wake_;
  std::thread thread_;
};

}  // namespace amrc
