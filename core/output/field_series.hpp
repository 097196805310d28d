#pragma once

#include <filesystem>
#include <string>

#include "stepping/simulation.hpp"

namespace amrc {

/// Writes fields.pvd and the folder fields/: a VTU file per frame, or on several ranks a PVTU file with one piece each.
class FieldSeries {
 public:
  FieldSeries(std::filesystem::path folder, const Communicator& comm);

  /// Collective.
  void add(const Frame& frame, std::int64_t step, double time);

 private:
  std::filesystem::path folder_;
  Communicator comm_;
  std::string datasets_;
};

}  // namespace amrc
