#pragma once

#include "mesh/box_tree.hpp"
#include "problem/problem.hpp"

namespace amrc {

/// The interfaces of a case, as segments or triangles. Each acts through the cells of a strip around it, which take a
/// weaker copy of their own material.
template <std::size_t Dim>
class Interfaces {
 public:
  struct Piece {
    std::array<Vector<Dim>, Dim> corners{};
    Vector<Dim> normal{};       ///< of any length
    std::size_t interface = 0;  ///< in the case
  };

  Interfaces() = default;
  /// Throws an InputError if one of them lies nowhere in the body.
  explicit Interfaces(const Problem<Dim>& problem);

  /// The piece in whose strip a cell lies, or null. A cell that is wider than the strip counts if it may touch the
  /// piece, so that the indicator sees the weakness.
  [[nodiscard]] const Piece* piece_of(const Corners<Dim>& cell) const;

  /// Whether any part of a cell may lie in a strip.
  [[nodiscard]] bool are_near(const Corners<Dim>& cell) const;

  /// 3 Gc E / (8 sigma_ts^2), with the modulus of its softer side.
  [[nodiscard]] double own_length(std::size_t interface) const { return own_lengths_[interface]; }

 private:
  std::vector<double> own_lengths_;
  std::vector<double> half_widths_;
  double widest_ = 0;
  std::vector<Piece> pieces_;
  BoxTree<Dim> tree_;
};

/// Turns a material into that of an interface's strip.
void weaken(MaterialSpec& material, const InterfaceSpec& interface, const Vector<3>& normal, const ModelSpec& model);

}  // namespace amrc
