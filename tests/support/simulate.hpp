#pragma once

#include <optional>

#include "readers/load_mesh.hpp"
#include "stepping/simulation.hpp"
#include "support/cases.hpp"

namespace amrc::test {

double measure(const StepRecord& record, const std::string& name);

/// All that a run gives.
struct Solution {
  std::vector<StepRecord> steps;
  std::vector<Mistake> warnings;
  std::vector<Frame> frames;  ///< at the steps that a worker would write

  [[nodiscard]] const StepRecord& last() const { return steps.back(); }
  [[nodiscard]] int sweeps() const;
  [[nodiscard]] bool converged() const;

  /// The step in which a measure is largest.
  [[nodiscard]] const StepRecord& peak(const std::string& name) const;

  /// When the measure first falls below 2 % of its peak, or infinity.
  [[nodiscard]] double failure_time(const std::string& name) const;
};

/// `mesh` stands in for the case's own.
Solution simulate(const std::string& text, const Overrides& overrides = {}, std::optional<MeshData> mesh = {},
                  const Communicator& comm = {});

/// The largest x of a broken node.
double crack_tip(const Frame& frame);

}  // namespace amrc::test
