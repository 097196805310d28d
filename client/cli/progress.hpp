#pragma once

#include "amrc/client.hpp"

namespace amrc::cli {

/// Shows a job until it ends: a bar on a terminal, and in a pipe a line per step or report of a running step.
/// It also returns when a state is reached for which `is_enough` holds.
void show_progress(const Client& client, const v1::Job& job, const std::function<bool(v1::JobState)>& is_enough = {});

}  // namespace amrc::cli
