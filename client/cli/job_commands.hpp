#pragma once

#include "amrc/client.hpp"
#include "client/cli/commands.hpp"

namespace amrc::cli {

/// The case's overrides and ranks.
SubmitOptions submit_options(const Options& options);

}  // namespace amrc::cli
