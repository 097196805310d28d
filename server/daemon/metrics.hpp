#pragma once

#include <atomic>
#include <map>
#include <mutex>

#include "server/daemon/scheduler.hpp"

namespace amrc {

/// Counts calls and open streams. Safe to use from any thread.
class Metrics {
 public:
  /// Keeps references to its arguments.
  Metrics(Store& store, Scheduler& scheduler, const DaemonOptions& options)
      : store_(store), scheduler_(scheduler), options_(options) {}

  void count_call(const std::string& method, int status_code);

  /// The stream counts as open while the result lives. Throws a Refusal if too many are.
  [[nodiscard]] std::shared_ptr<void> open_stream();

  /// In Prometheus's text format.
  [[nodiscard]] std::string text();

 private:
  Store& store_;
  Scheduler& scheduler_;
  const DaemonOptions& options_;
  std::atomic<int> streams_ = 0;
  std::mutex mutex_;
  std::map<std::pair<std::string, int>, std::int64_t> calls_;
};

}  // namespace amrc
