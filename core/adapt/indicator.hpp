#pragma once

#include "fem/conditions.hpp"

namespace amrc {

/// The paper's strength-surface indicator on the cells of a body, for the current driving forces, v and bounds.
/// It is a view: all four must outlive it.
template <std::size_t Dim>
struct Indicator {
  const Body<Dim>& body;
  const std::vector<Drive>& drives;
  const std::vector<double>& v;
  const Bounds& bounds;

  /// -1 in a cell that is held intact and, if `masked`, in one that is spent.
  [[nodiscard]] double value(std::size_t cell, bool masked) const {
    if (is_held(cell) || (masked && is_spent(cell))) return -1;
    return body.material(cell).crack.indicator(drives[cell]);
  }

  [[nodiscard]] bool is_held(std::size_t cell) const {
    return std::ranges::min(at_nodes(bounds.lower, body.mesh.cells[cell])) == 1;
  }

  [[nodiscard]] bool in_core(std::size_t cell) const { return body.moments(cell, v).of_v() < body.profile.core_below; }

  /// Whether the cell's drive no longer tells of a crack that grows. The undegraded stress of a cohesive band stays far
  /// above the strength, so there it goes by the traction that is left.
  [[nodiscard]] bool is_spent(std::size_t cell) const {
    constexpr double least_traction = 0.03;  // of the strength; below it, under 2 % of the toughness is left
    if (!body.profile.is_cohesive) return in_core(cell);
    const double degradation = body.degradation(cell, v);
    return degradation < 1 &&
           degradation * degradation * drives[cell].elastic < least_traction * least_traction * resistance(cell);
  }

  /// Whether the cell is part of the crack itself. Where the crack leaves a notch, a cell can be pulled wide open while
  /// one of its nodes is still a little above the threshold.
  [[nodiscard]] bool is_broken(std::size_t cell) const {
    if (body.profile.is_cohesive) return in_core(cell);
    constexpr double wide_open = 100;  // times the drive that breaks intact material
    return std::ranges::max(at_nodes(v, body.mesh.cells[cell])) <= body.profile.broken_below ||
           (drives[cell].elastic > wide_open * resistance(cell) && in_core(cell));
  }

  /// Whether the mesh must be fine here.
  [[nodiscard]] bool is_active(std::size_t cell, const AdaptSpec& adapt) const {
    return exceeds(cell, -adapt.theta, adapt.mode != AdaptMode::amr);
  }

  /// Whether a crack may be about to grow here. Unlike is_active it is not the user's to steer.
  [[nodiscard]] bool is_tip(std::size_t cell) const {
    constexpr double tip_theta = 0.1;  // the default of adapt.theta
    return exceeds(cell, -tip_theta, true);
  }

  [[nodiscard]] double resistance(std::size_t cell) const {
    return drives[cell].toughness_factor * body.material(cell).crack.resistance;
  }

 private:
  [[nodiscard]] bool exceeds(std::size_t cell, double threshold, bool masked) const {
    const Drive& drive = drives[cell];  // most cells fail the first test, which is much the cheaper
    return drive.elastic + drive.strength > (1 + threshold) * resistance(cell) && value(cell, masked) > threshold;
  }
};

}  // namespace amrc
