#pragma once

#include <numbers>

#include "model/tensor.hpp"

namespace amrc {

/// A rule of degree two on a facet, with one point near each corner. Calls `visit(point, barycentric coordinates)`;
/// each point stands for an equal part of the area.
template <std::size_t Dim, class Visit>
void for_each_facet_point(const std::array<Vector<Dim>, Dim>& corners, const Visit& visit) {
  constexpr double far = Dim == 2 ? (1 - std::numbers::inv_sqrt3) / 2 : 1.0 / 6;
  for (std::size_t nearest = 0; nearest < Dim; ++nearest) {
    Vector<Dim> weights{};
    weights.fill(far);
    weights[nearest] = 1 - (Dim - 1) * far;
    Vector<Dim> point{};
    for (std::size_t a = 0; a < Dim; ++a) point += weights[a] * corners[a];
    visit(point, weights);
  }
}

}  // namespace amrc
