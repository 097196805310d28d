#pragma once

#include <cstdint>
#include <string>
#include <thread>

#include "server/job_folder.hpp"

namespace amrc {

/// Holds SIGTERM and SIGUSR1 back until a sweep has ended; Slurm sends the latter ahead of a time limit. Call it before
/// any thread starts.
void defer_stop_signals();
bool has_stop_signal();

/// Of this process, in bytes.
double peak_memory();

std::string over_memory_limit(std::int64_t limit);

/// Fails the job at once if this rank alone passes the limit, which the check between sweeps would see too late.
std::jthread watch_memory(const JobFolder& folder, std::int64_t limit);

}  // namespace amrc
