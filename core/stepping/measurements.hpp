#pragma once

#include "processes/process.hpp"
#include "stepping/step_record.hpp"

namespace amrc {

/// Takes the measurements of each step: the energies, and the further columns of the history.
template <std::size_t Dim>
class Measurements {
 public:
  /// Keeps references to the processes, and to the problem of `initial`, which may be any state.
  Measurements(const State<Dim>& initial, const Processes<Dim>& processes);
  Measurements(const Measurements&) = delete;  // its columns point to it
  Measurements& operator=(const Measurements&) = delete;
  ~Measurements() = default;

  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }

  /// Fills in the record of the step from `start` to `end`, with the work done in that step alone. Collective.
  void measure(const State<Dim>& start, const State<Dim>& end, StepRecord& record);

  /// Goes on from a state that was measured by an earlier run, with the columns that its history has. Collective.
  void resume(const State<Dim>& state, std::vector<std::string> names);

  /// The size of the reaction that the case's stop watches, in the step last measured.
  [[nodiscard]] double watched_force() const { return watched_force_; }

  /// Whether the penalty on jumps held much of the energy in the step last measured. It does once the cells buckle.
  [[nodiscard]] bool jumps_are_large() const { return jumps_are_large_; }

 private:
  [[nodiscard]] Columns<Dim> reaction_columns(std::size_t boundary);

  const Problem<Dim>& problem_;
  std::vector<Columns<Dim>> columns_;
  std::vector<std::string> names_;  ///< of those that are recorded
  std::vector<double> support_;     ///< the supports' forces in the state last measured
  double watched_force_ = 0;
  bool jumps_are_large_ = false;
};

}  // namespace amrc
