#pragma once

#include "problem/crack.hpp"
#include "problem/vectors.hpp"

namespace amrc {

template <std::size_t Dim>
struct Problem;

/// A fluid in one [[crack]].
template <std::size_t Dim>
struct Fluid {
  /// The prescribed pressure or volume. An expression of position is taken at the crack's first point.
  [[nodiscard]] double value(const Instant& instant) const { return given(point, instant); }

  std::string name;
  Cracks<Dim> crack;
  Vector<Dim> point;
  Expression given;
  bool gives_volume = false;
  std::size_t unknown = 0;  ///< its pressure
};

/// A component of the displacement of a base vertex that is tied to 0 by a bearing, to stop a rigid motion. It carries
/// no load.
struct Anchor {
  int vertex = 0;
  std::size_t component = 0;
};

/// The first of a problem's single unknowns. Those of rigid boundaries and of fluids follow.
namespace unknown {
inline constexpr std::size_t factor = 0;
inline constexpr std::size_t band_energy = 1;  ///< see processes/dissipation_control.cpp
}  // namespace unknown

/// Binds the fluids and the control, anchors the body, and numbers the unknowns. It needs the boundaries.
template <std::size_t Dim>
void bind_constraints(Problem<Dim>& problem, Mistakes& mistakes);

}  // namespace amrc
