#pragma once

#include "parallel/communicator.hpp"
#include "server/job_folder.hpp"
#include "server/worker/link.hpp"

namespace amrc {

/// Runs a job from its last checkpoint: take orders, step, publish. Returns whether it has reached its end, rather than
/// been stopped. `link` is null except on the root. Collective.
bool run_job(const JobFolder& folder, const Communicator& comm, Link* link);

}  // namespace amrc
