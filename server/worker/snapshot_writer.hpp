#pragma once

#include "amrc/v1/events.pb.h"
#include "server/job_folder.hpp"
#include "stepping/simulation.hpp"

namespace amrc {

/// Leaves each team's part of a snapshot in the job's folder, from where the daemon serves watchers at their own pace.
/// A rank gives only the nodes that it owns, so the parts in rank order are the whole mesh.
class SnapshotWriter {
 public:
  SnapshotWriter(JobFolder folder, const Communicator& comm);

  /// Returns the snapshot without its arrays. Collective.
  v1::Snapshot write(const Frame& frame, std::int64_t step, double time, int sweep = 0);

 private:
  JobFolder folder_;
  Communicator comm_;
  std::int64_t first_number_ = 0;
  std::int64_t mesh_number_ = 0;
};

}  // namespace amrc
