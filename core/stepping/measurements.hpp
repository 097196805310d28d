#pragma once

#include "processes/process.hpp"
#include "stepping/step_record.hpp"

namespace amrc {

/// What was found in the step last measured, besides its record.
struct Findings {
  ElasticState elastic{};
  double dissipated_energy = 0;
  double largest_force = 0;  ///< of the named boundaries' reactions
  double watched_force = 0;  ///< the size of the reaction that the case's stop watches
};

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

  /// Fills in the record of the step from `start` to `end`, and adds that step's work to it. Collective.
  void measure(const State<Dim>& start, const State<Dim>& end, StepRecord& record);

  /// Goes on from a state that was measured by an earlier run, with the columns that its history has. Collective.
  void resume(const State<Dim>& state, std::vector<std::string> names);

  [[nodiscard]] const Findings& findings() const { return findings_; }
  [[nodiscard]] const std::vector<Vector<2>>& tips() const { return tips_; }

 private:
  [[nodiscard]] Columns<Dim> reaction_columns(std::size_t boundary);
  /// The rotation and the moment of a rigid boundary.
  [[nodiscard]] Columns<Dim> turn_columns(std::size_t boundary);
  void add_constraint_columns();

  const Problem<Dim>& problem_;
  const Processes<Dim>& processes_;
  std::vector<Columns<Dim>> columns_;
  std::vector<std::string> names_;  ///< of those that are recorded
  Findings findings_;
  std::vector<Vector<2>> tips_;  ///< those that have columns
};

}  // namespace amrc
