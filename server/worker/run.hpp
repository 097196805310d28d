#pragma once

#include "parallel/communicator.hpp"
#include "server/job_folder.hpp"
#include "server/worker/link.hpp"

namespace amrc {

/// Runs a job: take orders, step, publish. `link` is null except on the root. Collective.
void run_job(const JobFolder& folder, const Communicator& comm, Link* link);

}  // namespace amrc
