#pragma once

#include <filesystem>
#include <string>

namespace amrc {

struct DaemonOptions {
  std::filesystem::path data;
  std::string listen;
  int cores = 1;
};

/// Serves until SIGINT or SIGTERM. Logs "listening on ADDRESS" once it is ready.
void serve(const DaemonOptions& options);

}  // namespace amrc
