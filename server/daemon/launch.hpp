#pragma once

#include "amrc/v1/jobs.pb.h"
#include "server/job_folder.hpp"
#include "support/process.hpp"
#include "support/scratch.hpp"

namespace amrc {

/// A job's worker on this machine: one process, or mpiexec with its ranks.
class LocalWorker {
 public:
  /// `address` is where the worker reaches the daemon.
  LocalWorker(const v1::Job& job, const JobFolder& folder, const std::string& address);

  [[nodiscard]] const std::string& secret() const { return secret_; }
  [[nodiscard]] Process& process() { return process_; }

 private:
  std::string secret_ = random_token();
  ScratchFolder scratch_;  ///< for MPI's shared memory, which killed ranks would leave behind
  Process process_;
};

struct Ending {
  v1::JobState state = v1::JOB_STATE_UNSPECIFIED;
  std::string error{};
};

/// How a job ended, from what its worker left behind.
Ending diagnose(const JobFolder& folder, const Exit& exit, int ranks);

/// Puts the ending into summary.json, for a worker that could not do so itself.
void close_summary(const JobFolder& folder, const v1::Job& job, const Ending& ending);

}  // namespace amrc
