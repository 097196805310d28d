#pragma once

#include "server/checkpoint.hpp"
#include "server/daemon/store.hpp"

namespace amrc {

/// What becomes of a job when it stops running. If it is queued again, `reason` is only a warning.
struct Ending {
  v1::JobState state = v1::JOB_STATE_UNSPECIFIED;
  std::string reason{};
};

/// Puts it into the database and summary.json, also on a full disk, and voids the job's ticket.
void record_ending(Store& store, v1::Job job, const Ending& ending);

/// That of a job's newest checkpoint, or zeros.
Milestone last_checkpoint(const JobFolder& folder);

}  // namespace amrc
