#pragma once

#include <optional>
#include <vector>

#include "shapes/delaunay.hpp"

namespace amrc {

inline Vector<2> left_of(const Vector<2>& direction) { return {-direction[1], direction[0]}; }

/// Exact on the axes, so that a plane of symmetry can be chosen by x == 0.
Vector<2> unit_at(double angle);

/// A segment or, if it has a radius, a whole circle.
struct PlaneCurve {
  static PlaneCurve circle(const Vector<2>& centre, double radius) { return {{centre, centre}, radius}; }

  [[nodiscard]] bool is_circle() const { return radius > 0; }
  [[nodiscard]] const Vector<2>& centre() const { return ends[0]; }
  [[nodiscard]] Vector<2> nearest(const Vector<2>& point) const;
  [[nodiscard]] double distance(const Vector<2>& point) const { return norm(point - nearest(point)); }

  /// The points that it shares with another. Where one is an end of either, up to `rounding`, it is that end exactly.
  [[nodiscard]] std::vector<Vector<2>> crossings(const PlaneCurve& other, double rounding) const;

  /// Appends pieces of about `pitch`, which have the `stops` among their ends. A circle also has nodes at its top,
  /// bottom, left and right, unless a stop is near.
  void divide(std::vector<Vector<2>> stops, double pitch, std::vector<Segment>& pieces) const;

  Segment ends{};
  double radius = 0;
};

/// The number of pieces of about `pitch` in a length.
int divisions(double length, double pitch);

}  // namespace amrc
