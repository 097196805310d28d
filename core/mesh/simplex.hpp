#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <vector>

#include "model/tensor.hpp"

namespace amrc {

/// The nodes of a triangle or a tetrahedron. Facet k is the one opposite node k.
template <std::size_t Dim>
using Cell = std::array<int, Dim + 1>;

template <std::size_t Dim>
using Corners = std::array<Vector<Dim>, Dim + 1>;

/// The entries of a nodal array at a cell's nodes.
template <class Values, std::size_t N>
auto at_nodes(const Values& values, const std::array<int, N>& nodes) {
  std::array<std::remove_cvref_t<decltype(values[0])>, N> local{};
  for (std::size_t a = 0; a < N; ++a) local[a] = values[nodes[a]];
  return local;
}

template <std::size_t N>
std::array<int, N - 1> facet_of(const std::array<int, N>& cell, std::size_t opposite) {
  std::array<int, N - 1> facet{};
  for (std::size_t a = 0; a + 1 < N; ++a) facet[a] = cell[a < opposite ? a : a + 1];
  return facet;
}

template <std::size_t Dim, std::size_t N>
Vector<Dim> centroid(const std::array<Vector<Dim>, N>& corners) {
  Vector<Dim> sum{};
  for (const Vector<Dim>& corner : corners) sum += corner;
  return (1.0 / N) * sum;
}

/// The least ball about a cell's centroid that holds it.
template <std::size_t Dim>
struct Ball {
  explicit Ball(const Corners<Dim>& corners) : centre(centroid(corners)) {
    for (const Vector<Dim>& corner : corners) radius = std::max(radius, dot(corner - centre, corner - centre));
    radius = std::sqrt(radius);
  }

  Vector<Dim> centre;
  double radius = 0;
};

template <std::size_t Dim>
double distance_to_segment(const Vector<Dim>& point, const Vector<Dim>& from, const Vector<Dim>& to) {
  const Vector<Dim> along = to - from;
  return norm(point - from - std::clamp(dot(point - from, along) / dot(along, along), 0.0, 1.0) * along);
}

/// The measure of a cell and the gradients of its linear shape functions.
template <std::size_t Dim>
struct CellGeometry {
  double volume = 0;  ///< negative if the cell is inverted
  std::array<Vector<Dim>, Dim + 1> gradients{};
  Vector<3> hoop{};  ///< of a ring: its hoop strain per radial displacement of each node

  static CellGeometry of(const Corners<Dim>& x) {
    CellGeometry geometry;
    auto& grad = geometry.gradients;
    const Vector<Dim> a = x[1] - x[0];
    const Vector<Dim> b = x[2] - x[0];
    if constexpr (Dim == 2) {
      grad = {{{}, {b[1], -b[0]}, {-a[1], a[0]}}};
    } else {
      const Vector<3> c = x[3] - x[0];
      grad = {{{}, cross(b, c), cross(c, a), cross(a, b)}};
    }
    const double determinant = dot(a, grad[1]);
    for (std::size_t k = 1; k <= Dim; ++k) {
      grad[k] = (1 / determinant) * grad[k];
      grad[0] = grad[0] - grad[k];
    }
    geometry.volume = determinant / (Dim == 2 ? 2 : 6);
    return geometry;
  }

  /// Makes it the ring that it sweeps about the y axis, with everything taken at its centroid's radius.
  void revolve(double radius) {
    volume *= 2 * std::numbers::pi * radius;
    hoop.fill(1 / (3 * radius));
  }

  [[nodiscard]] bool is_ring() const { return Dim == 2 && hoop[0] != 0; }

  /// The volume, or of a ring the area of its section.
  [[nodiscard]] double section() const {
    return is_ring() ? volume * (hoop[0] + hoop[1] + hoop[2]) / (2 * std::numbers::pi) : volume;
  }

  /// The edge of the regular simplex of equal volume.
  [[nodiscard]] double size() const {
    return Dim == 2 ? std::sqrt(4 * volume / std::numbers::sqrt3) : std::cbrt(6 * std::numbers::sqrt2 * volume);
  }

  /// The outward normal of a facet, times its area. Of a ring, that is taken at the given radius.
  [[nodiscard]] Vector<Dim> facet_vector(std::size_t opposite, double radius = 0) const {
    return -(Dim * section() * (is_ring() ? 2 * std::numbers::pi * radius : 1)) * gradients[opposite];
  }

  [[nodiscard]] Vector<Dim> gradient(const Vector<Dim + 1>& values) const {
    Vector<Dim> sum{};
    for (std::size_t a = 1; a <= Dim; ++a) sum += (values[a] - values[0]) * gradients[a];
    return sum;
  }

  /// Entry [i][j] is the derivative of component i along j.
  [[nodiscard]] Matrix<Dim> gradient(const Corners<Dim>& values) const {
    Matrix<Dim> sum{};
    for (std::size_t a = 1; a <= Dim; ++a)
      for (std::size_t i = 0; i < Dim; ++i) sum[i] += (values[a][i] - values[0][i]) * gradients[a];
    return sum;
  }
};

template <std::size_t Dim>
Vector<Dim + 1> barycentric(const Corners<Dim>& corners, const Vector<Dim>& point) {
  const CellGeometry<Dim> geometry = CellGeometry<Dim>::of(corners);
  Vector<Dim + 1> weights{1};
  for (std::size_t a = 0; a <= Dim; ++a) weights[a] += dot(geometry.gradients[a], point - corners[0]);
  return weights;
}

}  // namespace amrc
