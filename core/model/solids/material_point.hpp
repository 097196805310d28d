#pragma once

#include <span>

#include "model/elasticity.hpp"

namespace amrc {

/// What a solid law is given.
template <std::size_t Dim>
struct MaterialPoint {
  Gradient<Dim> gradient{};           ///< grad u, less the eigenstrain
  double degradation = 1;             ///< g
  std::span<const double> history{};  ///< the law's own values; its history_size says how many
  bool in_coarse_band = false;        ///< whether the point is in the core of a crack, on a cell that is not fine
};

/// What a solid law returns.
template <std::size_t Dim>
struct Response {
  Gradient<Dim> gradient;  ///< as given
  Stress<Dim> stress;
  double energy;  ///< per undeformed volume
};

/// What the solvers need to know of a solid law.
struct SolidTraits {
  bool linear = false;  ///< the stress is g C : e, so that a cell's matrix is g times a constant one

  bool finite_strain = false;  ///< the law is not defined for inverted cells
  bool plastic = false;        ///< the stress depends on the path, so that each step commits a history
  double slack_below = 0;      ///< at or below this g, the stress no longer follows g

  bool operator==(const SolidTraits&) const = default;
};

}  // namespace amrc
