#pragma once

#include "input/case_source.hpp"
#include "server/job_folder.hpp"

namespace amrc {

/// Gives a new job's folder the case of another, with further overrides.
void fork_input(const JobFolder& from, const JobFolder& to, const std::vector<Setting>& overrides);

/// Gives it the other's newest intact checkpoint and the results up to there, and returns that step. The other may be
/// running. Throws a Refusal if there is no such checkpoint.
std::int64_t fork_state(const JobFolder& from, const JobFolder& to, const std::vector<Setting>& overrides);

}  // namespace amrc
