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

  /// Whether the cell is to be broken. A phase field's tip acts as if it were pi eps / 4 ahead of the last broken cell
  /// (Freddi 2019), so the cut stops that far short of the front.
  [[nodiscard]] bool breaks(const Corners<Dim>& cell) const;

  [[nodiscard]] bool reaches(const Vector<Dim>& point, double distance) const;

  /// Puts what is behind it in front.
  void turn_over() { normal_ = -1.0 * normal_; }

  std::vector<Vector<Dim>> tips;  ///< of the whole crack
  double shortfall = 0;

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
  Cracks() = default;

  /// `length` is eps, or 0. Throws an InputError if cracks are malformed, or miss the body.
  Cracks(const std::vector<CrackSpec>& specs, const BaseMesh<Dim>& base, double length);

  [[nodiscard]] bool reaches(const Vector<Dim>& point, double distance) const {
    return std::ranges::any_of(pieces, [&](const CrackPiece<Dim>& piece) { return piece.reaches(point, distance); });
  }

  /// The last piece that breaks a cell, or null.
  [[nodiscard]] const CrackPiece<Dim>* breaking(const Corners<Dim>& cell) const {
    const auto found =
        std::find_if(pieces.rbegin(), pieces.rend(), [&](const auto& piece) { return piece.breaks(cell); });
    return found == pieces.rend() ? nullptr : &*found;
  }

  std::vector<CrackPiece<Dim>> pieces;
  /// The tips, or points along the edges, that meet neither the surface nor another crack.
  std::vector<Vector<Dim>> tips;
};

}  // namespace amrc
