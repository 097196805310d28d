#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "stepping/simulation.hpp"

namespace amrc {

/// Writes fields.pvd and the folder fields/: a VTU file per frame, or on several ranks a PVTU file with a piece per
/// WritingTeam.
class FieldSeries {
 public:
  struct Entry {
    std::int64_t step = 0;
    double time = 0;
    std::string file{};
  };

  /// Goes on after the `earlier` frames, and removes the files of any later ones. Collective.
  FieldSeries(std::filesystem::path folder, const Communicator& comm, std::vector<Entry> earlier);

  /// The step of a file in fields/, by its name. Nothing for any other name, or for an unfinished step.
  static std::optional<std::int64_t> step_of(const std::string& name);

  /// Collective. Once fields.pvd is larger than a frame, it lags a little, until complete_list is called.
  void add(const Frame& frame, std::int64_t step, double time);
  /// Writes the fields of a step that has not ended. They are no solution, so fields.pvd lists them only if it would
  /// else be empty. Collective.
  void add_unfinished(const Frame& frame, std::int64_t step, double time);

  void complete_list();

  [[nodiscard]] const std::vector<Entry>& entries() const { return entries_; }
  [[nodiscard]] std::int64_t last_step() const { return entries_.empty() ? 0 : entries_.back().step; }

 private:
  /// Returns the file's path within the folder.
  [[nodiscard]] std::string write_frame(const Frame& frame, const std::string& stem) const;
  void write_list(const std::vector<Entry>& listed);

  std::filesystem::path folder_;
  Communicator comm_;
  std::vector<Entry> entries_;
  std::uintmax_t list_bytes_ = 0;
  std::uintmax_t unlisted_bytes_ = 0;  ///< of the root's share of the frames that fields.pvd lacks
};

}  // namespace amrc
