#pragma once

#include "amrc/client.hpp"
#include "input/document.hpp"

namespace amrc::cli {

/// A study's file, which docs/studies.md explains.
struct Study {
  /// Throws an InputError.
  explicit Study(const std::filesystem::path& path);

  /// The overrides of one job.
  [[nodiscard]] Settings settings(std::size_t job) const;

  std::filesystem::path case_file;
  std::string force;  ///< a column of the history, or empty
  int ranks = 1;
  Json common = Json::object();
  std::vector<std::string> keys;  ///< those that vary
  std::vector<Json> jobs;         ///< each one's values, by key
};

}  // namespace amrc::cli
