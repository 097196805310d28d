#include "problem/notches.hpp"

#include <numbers>
#include <set>

namespace amrc {
namespace {

constexpr double degree = std::numbers::pi / 180;
// Angles through the material. In 3D the facets of a smooth hole are left to the error estimate, since they are many.
template <std::size_t Dim>
constexpr double concave_from = (Dim == 2 ? 182 : 205) * degree;
constexpr double sharp_from = 339.5 * degree;

template <std::size_t Dim>
Vector<Dim> normal_of(const BaseMesh<Dim>& base, const Facet& facet) {
  const Vector<Dim> outward = base.geometry(facet.cell).facet_vector(facet.opposite);
  return (1 / norm(outward)) * outward;
}

/// The sum of the cells' angles at a vertex in 2D, or at an edge in 3D.
template <std::size_t Dim>
double angle_at(const BaseMesh<Dim>& base, const std::array<int, Dim - 1>& ridge) {
  double angle = 0;
  for (const int cell : base.cell_incidence.around(ridge[0])) {
    if (std::ranges::count(base.cells[cell], ridge.back()) == 0) continue;
    std::vector<Vector<Dim>> normals;
    for (int a = 0; a <= int{Dim}; ++a)
      if (std::ranges::count(ridge, base.cells[cell][a]) == 0) normals.push_back(normal_of(base, {cell, a}));
    angle += std::acos(std::clamp(-dot(normals[0], normals[1]), -1.0, 1.0));
  }
  return angle;
}

}  // namespace

template <std::size_t Dim>
Notches<Dim>::Notches(const BaseMesh<Dim>& base) : concave_(base.points.size(), 0) {
  std::set<Ridge> seen;
  for (const Facet& facet : base.boundary)
    for (std::size_t left_out = 0; left_out < Dim; ++left_out) {
      Ridge ridge = facet_of(base.vertices(facet), left_out);
      std::ranges::sort(ridge);
      if (!seen.insert(ridge).second) continue;
      const double angle = angle_at(base, ridge);
      for (const int vertex : ridge) concave_[vertex] |= angle > concave_from<Dim> ? 1 : 0;
      if (angle > sharp_from) sharp_.push_back(ridge);
    }
}

template <std::size_t Dim>
std::vector<Vector<Dim>> Notches<Dim>::sharp_tips(const BaseMesh<Dim>& base, double spacing) const {
  std::vector<Vector<Dim>> points;
  for (const Ridge& tip : sharp_) {
    const Vector<Dim>& from = base.points[tip[0]];
    const Vector<Dim> along = base.points[tip.back()] - from;
    const int count = std::max(1, static_cast<int>(std::ceil(norm(along) / spacing)));
    for (int k = 0; k < count; ++k) points.push_back(from + ((k + 0.5) / count) * along);
  }
  return points;
}

template class Notches<2>;
template class Notches<3>;

}  // namespace amrc
