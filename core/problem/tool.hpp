#pragma once

#include "problem/smooth_surface.hpp"
#include "problem/vectors.hpp"

namespace amrc {

/// One [[tool]] of the case, bound to the base mesh.
template <std::size_t Dim>
class Tool {
 public:
  struct Distance {
    double gap = 0;        ///< negative inside the tool
    Vector<Dim> normal{};  ///< away from it
  };

  /// Throws an InputError if it does not fit the mesh.
  Tool(const BoundarySpec& spec, const BaseMesh<Dim>& base, const Parameters& parameters);

  /// Finds its gap from the smooth surface. Throws an InputError if it starts well inside the body.
  void approach(const BaseMesh<Dim>& base, const SmoothSurface<Dim>& surface);

  /// Of a point from the tool, where that stands before it moves.
  [[nodiscard]] Distance distance(const Vector<Dim>& point) const;
  /// The direction in which it would push a point of a surface with that normal, or nothing if that faces away. Without
  /// friction the two normals agree in the contact, but of a node beside its middle only the flatter side's is right.
  [[nodiscard]] std::optional<Vector<Dim>> push(const Vector<Dim>& point, const Vector<Dim>& outward) const {
    constexpr double least_cosine = 0.3;
    if (is_flat()) return direction_;
    return -dot(outward, distance(point).normal) > least_cosine ? std::optional(-1.0 * outward) : std::nullopt;
  }
  [[nodiscard]] bool is_flat() const { return radius_ == 0; }
  [[nodiscard]] Vector<Dim> displacement(const Instant& instant) const { return evaluate(motion, centre, instant); }
  /// Whether compression is to do no damage at a point.
  [[nodiscard]] bool protects(const Vector<Dim>& point) const {
    return protect_ > 0 && distance(point).gap < first_gap + protect_;
  }

  Vector<Dim> centre;
  std::vector<Expression> motion;
  std::vector<int> nearest;  ///< the base vertices that are nearest to it, ascending
  double first_gap = 0;      ///< before it moves

 private:
  Vector<Dim> direction_{};  ///< a plane's normal, towards the body, or a cylinder's axis
  double radius_;
  double protect_;
  Location where_;
};

}  // namespace amrc
