#pragma once

#include <vector>

#include "fem/body.hpp"

namespace amrc {

/// Where a run stands in its cycles.
struct CycleCount {
  double last = 0;     ///< the cycle that has ended last, solved or jumped
  double jump = 0;     ///< how many were jumped just before the current one
  double skipped = 0;  ///< the time that all jumps have taken
};

/// The history of Carrara, Ambati, Alessi and De Lorenzis (2020): the sum of all rises of the degraded energy density.
/// It is kept at the nodes, which a remesh leaves as they are within the window. Every call is collective.
template <std::size_t Dim>
struct Fatigue {
  /// Adds a finished step. If that ends a cycle, it may go on to add further ones, and returns the time that they take.
  double accumulate(const Body<Dim>& body, const Fields& fields, double time);

  /// For Fields::toughness.
  [[nodiscard]] std::vector<double> toughness(const Body<Dim>& body) const;

  std::vector<double> history{};
  std::vector<double> energy{};     ///< at the end of the last step
  std::vector<double> gain{};       ///< of the history, in the current cycle
  std::vector<double> last_gain{};  ///< in the last one that was solved
  CycleCount cycles{};

 private:
  [[nodiscard]] double next_jump(const Body<Dim>& body, std::span<const double> v, double cycle) const;
};

}  // namespace amrc
