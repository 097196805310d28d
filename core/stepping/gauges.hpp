#pragma once

#include "fem/integrals.hpp"
#include "fem/j_integral.hpp"
#include "fem/sampling.hpp"
#include "stepping/state.hpp"
#include "stepping/step_record.hpp"

namespace amrc {

/// The nodal fields that probes record.
template <std::size_t Dim>
std::vector<Sampled> probed_fields(const State<Dim>& state);

/// Takes the measurements of each step.
template <std::size_t Dim>
class Gauges {
 public:
  /// Keeps a reference to the problem.
  explicit Gauges(const Problem<Dim>& problem);

  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }

  /// Fills in the record of the step from `start` to `end`, with the work done in that step alone. Collective.
  void measure(const State<Dim>& start, const State<Dim>& end, StepRecord& record);

  /// Takes up the work at a state that was not measured here. Collective.
  void resume(const State<Dim>& state) { support_ = measure_state(state).support; }

  /// The size of the reaction that the case's stop watches, in the step last measured.
  [[nodiscard]] double watched_force() const { return watched_force_; }

  /// Whether the penalty on jumps held much of the energy in the step last measured. It does once the cells buckle.
  [[nodiscard]] bool jumps_are_large() const { return jumps_are_large_; }

 private:
  [[nodiscard]] static ElasticState measure_state(const State<Dim>& state);

  const Problem<Dim>& problem_;
  std::vector<std::string> names_;
  std::unique_ptr<JIntegral<Dim>> j_integral_;
  std::vector<double> support_;  ///< at the end of the last step
  double watched_force_ = 0;
  bool jumps_are_large_ = false;
};

}  // namespace amrc
