#pragma once

#include "input/case.hpp"
#include "mesh/bounding_box.hpp"
#include "shapes/curve.hpp"

namespace amrc {

struct Notch {
  Segment axis{};                    ///< from the mouth, if it has one, to the tip
  std::vector<Vector<2>> outline{};  ///< convex; just the two ends for a slit
  std::vector<PlaneCurve> faces{};   ///< the edges of the outline, but for the mouth
};

/// A built-in shape in x and y: what its sides enclose, less its holes and notches.
struct Figure {
  /// Throws an InputError for a bad geometry.
  explicit Figure(const ShapeSpec& shape);

  [[nodiscard]] bool contains(const Vector<2>& point) const;

  /// The notches' faces, the sides and the holes, in this order.
  [[nodiscard]] std::vector<PlaneCurve> curves() const;

  /// The distance below which two points are the same.
  [[nodiscard]] double rounding() const { return 1e-9 * norm(box.sides()); }

  std::vector<PlaneCurve> sides;
  std::vector<std::string> side_names;
  std::vector<PlaneCurve> holes;
  std::vector<Notch> notches;
  BoundingBox<2> box;
};

}  // namespace amrc
