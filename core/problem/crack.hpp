#pragma once

#include <vector>

#include "input/case.hpp"
#include "mesh/base_mesh.hpp"

namespace amrc {

/// A flat piece of an initial crack: a segment in 2D, and a polygon in 3D.
template <std::size_t Dim>
class CrackPiece {
 public:
  CrackPiece(std::vector<Vector<Dim>> outline, const Vector<Dim>& normal);

  [[nodiscard]] const Vector<Dim>& normal() const { return normal_; }

  /// Whether it crosses an edge of the cell. A node that it touches counts as behind it.
  [[nodiscard]] bool cuts(const Corners<Dim>& cell) const;

  [[nodiscard]] bool reaches(const Vector<Dim>& point, double distance) const;

  /// Whether a point of its plane belongs to it.
  [[nodiscard]] bool holds(const Vector<Dim>& point) const { return reaches(point, 4 * rounding_); }

  /// Puts what is behind it in front.
  void turn_over() { normal_ = -1.0 * normal_; }

 private:
  [[nodiscard]] double height(const Vector<Dim>& point) const { return dot(point - outline_[0], normal_); }
  [[nodiscard]] bool surrounds(const Vector<Dim>& point) const;

  std::vector<Vector<Dim>> outline_;
  Vector<Dim> normal_;
  double span_ = 0;  ///< from the first corner to the farthest
  double rounding_ = 0;
};

/// All [[crack]] of a case.
template <std::size_t Dim>
struct Cracks {
  /// `length` is the spacing of the front. Throws an InputError if the crack is malformed, or misses the body.
  void add(const CrackSpec& spec, const BaseMesh<Dim>& base, double length);

  [[nodiscard]] bool reaches(const Vector<Dim>& point, double distance) const {
    return std::ranges::any_of(pieces, [&](const CrackPiece<Dim>& piece) { return piece.reaches(point, distance); });
  }

  std::vector<CrackPiece<Dim>> pieces;
  std::vector<Vector<Dim>> front;  ///< the tips, or points along the edges, that lie inside the body
};

}  // namespace amrc
