#include "problem/smooth_surface.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace amrc {
namespace {

constexpr double smooth_from = 0.8;  // the cosine between two facets; a hole of ten sides still counts as round

/// A facet's normal with the weight of Max (1999), which is exact for vertices on a circle or a sphere.
template <std::size_t Dim>
Vector<Dim> weighted_normal(const BaseMesh<Dim>& base, const Facet& facet, int vertex) {
  Vector<Dim> normal = base.geometry(facet.cell).facet_vector(facet.opposite);
  for (const int other : base.vertices(facet))
    if (const Vector<Dim> edge = base.points[other] - base.points[vertex]; other != vertex)
      normal = (1 / dot(edge, edge)) * normal;
  return normal;
}

/// For each of the normals, the first one that it is joined to by way of small angles.
template <std::size_t Dim>
std::vector<std::size_t> find_sides(const std::vector<Vector<Dim>>& normals) {
  std::vector<std::size_t> sides(normals.size());
  for (std::size_t a = 0; a < normals.size(); ++a) {
    sides[a] = a;
    for (std::size_t b = 0; b < a; ++b)
      if (dot(normals[a], normals[b]) > smooth_from * norm(normals[a]) * norm(normals[b]))
        std::ranges::replace(std::span(sides).first(a + 1), std::size_t{sides[a]}, std::size_t{sides[b]});
  }
  return sides;
}

}  // namespace

template <std::size_t Dim>
SmoothSurface<Dim>::SmoothSurface(const BaseMesh<Dim>& base) : base_(base), normals_(base.boundary.size()) {
  for (int vertex = 0; vertex < std::ssize(base.points); ++vertex) {
    const std::span<const int> facets = base.boundary_incidence.around(vertex);
    std::vector<Vector<Dim>> own;
    for (const int facet : facets) own.push_back(weighted_normal(base, base.boundary[facet], vertex));
    const std::vector<std::size_t> sides = find_sides(own);
    std::vector<Vector<Dim>> sums(own.size());
    for (std::size_t k = 0; k < own.size(); ++k) sums[sides[k]] += own[k];
    for (std::size_t k = 0; k < own.size(); ++k) {
      const std::array<int, Dim> vertices = base.vertices(base.boundary[facets[k]]);
      normals_[facets[k]][std::ranges::find(vertices, vertex) - vertices.begin()] =
          (1 / norm(sums[sides[k]])) * sums[sides[k]];
    }
  }
}

/// Each edge bulges as a parabola, by the lesser of the tilts at its ends. So a flat side stays flat up to a fillet.
template <std::size_t Dim>
typename SmoothSurface<Dim>::Point SmoothSurface<Dim>::above(int facet, const Vector<Dim>& point) const {
  const Facet& given = base_.boundary[facet];
  const std::array<Vector<Dim>, Dim> corners = at_nodes(base_.points, base_.vertices(given));
  const Vector<Dim + 1> in_cell = barycentric(base_.corners(given.cell), point);
  const auto weight = [&](std::size_t a) { return in_cell[std::cmp_less(a, given.opposite) ? a : a + 1]; };
  Vector<Dim> normal{};
  double height = 0;
  for (std::size_t a = 0; a < Dim; ++a) {
    normal += weight(a) * normals_[facet][a];
    for (std::size_t b = 0; b < a; ++b) {
      const double at_a = dot(normals_[facet][a], corners[a] - corners[b]);
      const double at_b = dot(normals_[facet][b], corners[b] - corners[a]);
      if (at_a * at_b > 0) height += weight(a) * weight(b) * (std::abs(at_a) < std::abs(at_b) ? at_a : at_b);
    }
  }
  normal = (1 / norm(normal)) * normal;
  return {point + height * normal, normal};
}

template class SmoothSurface<2>;
template class SmoothSurface<3>;

}  // namespace amrc
