#pragma once

#include "amrc/client.hpp"

namespace amrc::cli {

/// Shows a job until it ends: a bar on a terminal, and a line per step in a pipe.
void show_progress(const Client& client, const v1::Job& job);

}  // namespace amrc::cli
