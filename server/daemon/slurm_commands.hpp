// Slurm's commands, and what their options and answers mean.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "support/process.hpp"

namespace amrc::slurm {

/// Returns the command's output. Throws a TryLater if Slurm is slow, closed or at a limit, and a std::runtime_error for
/// any other failure.
std::string run(Command command);

/// Throws an InputError if one of these options of sbatch would keep us from following its job.
void check_options(const std::vector<std::string>& options);

/// The seconds of a time limit in any of sbatch's forms. Nothing if there is no limit.
std::optional<int> parse_time_limit(const std::string& text);

struct ListedJob {
  std::string state{};
  std::optional<int> time_limit{};
  std::string folder{};  ///< that it works in
};

/// This user's jobs, by name. Throws as `run` does.
std::map<std::string, ListedJob> list_jobs();

bool has_ended(const std::string& state);

/// How a job that is no longer listed ended, if the cluster keeps accounts and they say so.
std::optional<std::string> recorded_end(const std::string& name);

}  // namespace amrc::slurm
