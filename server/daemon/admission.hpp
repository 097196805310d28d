#pragma once

#include <functional>
#include <semaphore>

#include "input/document.hpp"
#include "server/daemon/options.hpp"
#include "server/daemon/store.hpp"

namespace amrc {

/// Makes new jobs. Each is checked in a child process, and against the limits. A mistake throws, and leaves nothing
/// behind.
class Admission {
 public:
  /// Keeps references to its arguments.
  Admission(Store& store, const DaemonOptions& options) : store_(store), options_(options) {}

  /// Takes the messages of SubmitJob from `read`, which returns false at their end.
  v1::Job submit(const std::string& owner, const std::function<bool(v1::SubmitJobRequest&)>& read);

  /// `before` is called unless the request is a retry.
  v1::Job fork(const std::string& owner, const v1::ForkJobRequest& request, const std::function<void()>& before);

  /// What a submission of the case in this folder would find, with a preview of its mesh. Mistakes do not throw.
  Json check(const JobFolder& folder);

  void check_ranks(int ranks) const;

 private:
  Json inspect_job(const JobFolder& folder, const char* task = "job");
  [[nodiscard]] v1::Job describe(const Json& report, const std::string& owner, int ranks) const;

  Store& store_;
  const DaemonOptions& options_;
  std::counting_semaphore<> inspections_{4};  ///< each may take much memory
};

}  // namespace amrc
