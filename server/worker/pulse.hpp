#pragma once

#include <string>
#include <thread>

#include "server/job_folder.hpp"

namespace amrc {

/// Gives the daemon this rank's signs of life for as long as the result lives. They also cease if the calling thread
/// stays blocked, as on a dead file system, for ten times the daemon's --stall-seconds.
std::jthread start_pulse(const JobFolder& folder, const std::string& job_id, const std::string& secret, int rank);

}  // namespace amrc
