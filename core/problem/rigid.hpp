#pragma once

#include <span>

#include "problem/place.hpp"
#include "problem/vectors.hpp"

namespace amrc {

/// The translations along the axes, and then the rotations: in 2D the one about z.
template <std::size_t Dim>
inline constexpr std::size_t rigid_modes = Dim == 2 ? 3 : 6;

/// The displacement that a unit of one mode gives a point at `arm` from the centre.
template <std::size_t Dim>
Vector<Dim> rigid_mode(std::size_t mode, const Vector<Dim>& arm) {
  Vector<Dim> axis{};
  axis[mode % Dim] = 1;
  if (mode < Dim) return axis;
  if constexpr (Dim == 2) {
    return {-arm[1], arm[0]};
  } else {
    return cross(axis, arm);
  }
}

/// A boundary whose nodes move as one rigid body. Each of its modes is prescribed, or is an unknown of the problem.
template <std::size_t Dim>
struct Rigid {
  using Motion = Vector<rigid_modes<Dim>>;

  /// Throws an InputError if it does not fit the mesh.
  Rigid(const BoundarySpec& spec, const Case& of, const Place<Dim>& place, const BaseMesh<Dim>& base);

  /// `unknowns` are the problem's. Without them, the free modes are at rest.
  [[nodiscard]] Motion motion(const Instant& instant, std::span<const double> unknowns = {}) const;
  /// At finite strain, the rotation is exact.
  [[nodiscard]] Vector<Dim> displacement(const Vector<Dim>& point, const Motion& of_centre) const;
  /// The force or moment on a mode, for the body's whole thickness.
  [[nodiscard]] double load(std::size_t mode, const Instant& instant) const {
    return loads[mode] ? (*loads[mode])(centre, instant) : 0;
  }

  Vector<Dim> centre{};
  bool turns_exactly = false;
  std::array<std::optional<Expression>, rigid_modes<Dim>> prescribed;
  std::array<std::optional<Expression>, rigid_modes<Dim>> loads;
  std::array<bool, rigid_modes<Dim>> is_free{};  ///< a mode that is neither free nor prescribed stays at 0
  std::size_t first_unknown = 0;                 ///< one follows for each mode
};

}  // namespace amrc
