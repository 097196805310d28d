#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

namespace amrc {

/// 0 means none, for memory and run time.
struct Limits {
  std::int64_t upload_bytes = std::int64_t{4} << 30U;
  std::int64_t cells = 200'000'000;
  std::int64_t memory_bytes = 0;
  double run_seconds = 0;
  std::int64_t queue = 10'000;
  int streams = 256;
  int retries = 10;
};

struct SlurmOptions {
  std::string partition{};
  std::string time{};
  std::string account{};
  int margin_seconds = 300;
  std::string mpi = "pmix";
  std::vector<std::string> extra{};
};

/// The command line of amrcd, which docs/operations.md explains.
struct DaemonOptions {
  std::filesystem::path data{};
  std::string listen{};
  std::string http{};
  int cores = 1;
  int threads = 1;  ///< of a job on one rank
  double checkpoint_seconds = 60;
  double stop_seconds = 60;
  int stall_seconds = 30;
  bool chooses_ranks = false;
  bool pauses_found_jobs = false;
  std::int64_t log_bytes = std::int64_t{16} << 20U;
  std::filesystem::path tokens{};
  std::filesystem::path certificate{};
  std::filesystem::path key{};
  std::filesystem::path authority{};
  std::string launcher = "local";
  std::string advertise{};
  SlurmOptions slurm{};
  Limits limits{};

  [[nodiscard]] int cores_for(int ranks) const { return ranks == 1 ? threads : ranks; }
};

}  // namespace amrc
