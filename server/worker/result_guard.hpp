#pragma once

#include <map>

#include "input/document.hpp"
#include "output/field_series.hpp"
#include "server/job_folder.hpp"

namespace amrc {

/// Puts the results so far under a checkpoint's checksums, and checks them when the job goes on from it. Every call is
/// collective.
class ResultGuard {
 public:
  struct Findings {
    std::vector<FieldSeries::Entry> frames;  ///< those that are intact
    std::vector<std::string> warnings;       ///< on the root
  };

  ResultGuard(JobFolder folder, const Communicator& comm) : folder_(std::move(folder)), comm_(comm) {}

  /// Restores a damaged history from its copy. `manifest` is that of a checkpoint with an intact history, or empty.
  Findings resume(const Json& manifest);

  /// Adds the history and the frames to the root's manifest. Only what is new is read.
  void describe(const std::vector<FieldSeries::Entry>& frames, Json& manifest);

 private:
  void resume_history(const Json& manifest, std::vector<std::string>& warnings);
  void copy_new_history();
  [[nodiscard]] std::vector<std::uint32_t> checksums_of(const std::vector<std::string>& names) const;

  JobFolder folder_;
  Communicator comm_;
  std::uintmax_t history_bytes_ = 0;
  std::uint32_t history_checksum_ = 0;
  std::map<std::string, std::uint32_t> field_checksums_;  ///< by the file's name
};

}  // namespace amrc
