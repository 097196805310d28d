#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "model/tensor.hpp"

namespace amrc {

enum class Form : std::uint8_t { point, line, triangle, quadrilateral, tetrahedron, pyramid, prism, hexahedron };

constexpr int dimension_of(Form form) { return std::array{0, 1, 2, 2, 3, 3, 3, 3}[static_cast<std::size_t>(form)]; }
constexpr int corners_of(Form form) { return std::array{1, 2, 3, 4, 4, 5, 6, 8}[static_cast<std::size_t>(form)]; }

/// Its sides as Abaqus numbers them, each by its corners in turn.
const std::vector<std::vector<int>>& sides_of(Form form);

/// An element of a file, reduced to its corners. All formats list those first, and in this order: round the base, and
/// then round the top in the same way.
struct FileElement {
  Form form = Form::point;
  std::array<int, 8> corners{};

  /// Counted from 0.
  [[nodiscard]] FileElement side(std::size_t number) const;

  /// The same for all elements with these corners.
  [[nodiscard]] std::array<int, 8> key() const;

  /// Appends the vertices of the simplices that fill it, which match those of its neighbours and of its own sides.
  /// `points` is given for a plane mesh, whose quadrilaterals are free to choose their better diagonal.
  void split(std::vector<int>& simplices, std::span<const Vector<3>> points = {}) const;
};

}  // namespace amrc
