#pragma once

#include "server/daemon/options.hpp"

namespace amrc {

/// Serves until SIGINT or SIGTERM. Logs "listening on ADDRESS" once it is ready.
void serve(const DaemonOptions& options);

}  // namespace amrc
