#pragma once

#include <filesystem>
#include <string>

#include "stepping/simulation.hpp"

namespace amrc {

/// Writes fields.pvd and the folder fields/: a VTU file per frame, or on several ranks a PVTU file with one piece each.
class FieldSeries {
 public:
  struct Entry {
    std::int64_t step = 0;
    double time = 0;
    std::string file{};
  };

  /// Goes on after the `earlier` frames, and removes the files of any later ones. Collective.
  FieldSeries(std::filesystem::path folder, const Communicator& comm, std::vector<Entry> earlier);

  /// Collective.
  void add(const Frame& frame, std::int64_t step, double time);
  /// Writes the fields of a step that has not ended. They are no solution, so fields.pvd lists them only if it would
  /// else be empty. Collective.
  void add_unfinished(const Frame& frame, std::int64_t step, double time);

  [[nodiscard]] const std::vector<Entry>& entries() const { return entries_; }
  [[nodiscard]] std::int64_t last_step() const { return entries_.empty() ? 0 : entries_.back().step; }

 private:
  /// Returns the file's path within the folder.
  [[nodiscard]] std::string write_frame(const Frame& frame, const std::string& stem) const;
  void write_list(const std::vector<Entry>& listed) const;

  std::filesystem::path folder_;
  Communicator comm_;
  std::vector<Entry> entries_;
};

}  // namespace amrc
