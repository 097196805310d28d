#pragma once

#include <span>
#include <vector>

#include "model/tensor.hpp"

namespace amrc {

/// A stiff spring that keeps a node's displacement along a direction at an offset. It belongs to one cell, and so to
/// one rank.
struct Bearing {
  int cell = 0;
  int node = 0;
  Vector<3> direction{};
  double stiffness = 0;
  double offset = 0;

  /// The force that it applies along its direction.
  template <std::size_t Dim>
  [[nodiscard]] double force(std::span<const double> u) const {
    double squeeze = offset;
    for (std::size_t i = 0; i < Dim; ++i) squeeze -= direction[i] * u[node * Dim + i];
    return stiffness * squeeze;
  }
};

/// The same springs with their far ends at rest, as a change of the displacement meets them.
inline std::vector<Bearing> resting(std::vector<Bearing> bearings) {
  for (Bearing& bearing : bearings) bearing.offset = 0;
  return bearings;
}

/// Adds `sign` times the forces that the bearings apply at `u`, and returns their energy.
template <std::size_t Dim>
double add_bearing_forces(std::span<const Bearing> bearings, std::span<const double> u, double sign,
                          std::span<double> forces) {
  double energy = 0;
  for (const Bearing& bearing : bearings) {
    const double force = bearing.force<Dim>(u);
    for (std::size_t i = 0; i < Dim; ++i) forces[bearing.node * Dim + i] += sign * force * bearing.direction[i];
    energy += force * force / (2 * bearing.stiffness);
  }
  return energy;
}

}  // namespace amrc
