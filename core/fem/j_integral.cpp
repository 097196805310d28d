#include "fem/j_integral.hpp"

#include <algorithm>

#include "mesh/rectangle.hpp"

namespace amrc {

template <std::size_t Dim>
JIntegral<Dim>::JIntegral(const Problem<Dim>& problem) {
  const Case& spec = problem.spec;
  if (!spec.output.j_direction.value.empty()) {
    std::ranges::copy(spec.output.j_direction.value, direction_.begin());
  } else if (!spec.shape.notches.empty()) {
    const Segment axis = notch_axis(spec.shape, 0);
    std::ranges::copy(axis[1] - axis[0], direction_.begin());
  }
  direction_ = (1 / norm(direction_)) * direction_;

  const BaseMesh<Dim>& base = problem.base;
  std::vector<Vector<Dim>> outline;
  for (int vertex = 0; vertex < static_cast<int>(base.points.size()); ++vertex)
    if (!base.boundary_incidence.around(vertex).empty()) outline.push_back(base.points[vertex]);
  for (const Facet& facet : base.boundary) {
    const std::array<int, Dim> vertices = base.vertices(facet);
    const Vector<Dim> outward = base.shape(facet.cell).facet_vector(facet.opposite);
    const auto sticks_out = [&](const Vector<Dim>& point) {
      const Vector<Dim> offset = point - base.points[vertices[0]];
      return dot(offset, outward) > 1e-6 * norm(offset) * norm(outward);
    };
    const auto loads = [&](const Boundary<Dim>& boundary) {
      const bool holds =
          std::ranges::any_of(boundary.displacement, [](const auto& given) { return given.has_value(); });
      return (holds || boundary.loads_facets()) && boundary.place.has_face(vertices);
    };
    on_contour_.push_back(std::ranges::none_of(outline, sticks_out) || std::ranges::any_of(problem.boundaries, loads));
  }
}

template <std::size_t Dim>
double JIntegral<Dim>::operator()(const Body<Dim>& body, const Conditions<Dim>& conditions, std::span<const double> u,
                                  std::span<const double> v) const {
  std::vector<std::uint8_t> weights(body.node_count(), 0);
  for (const ChildFacet& child : conditions.boundary())
    if (on_contour_[child.parent] != 0)
      for (const int node : facet_of(body.mesh.cells[child.facet.cell], child.facet.opposite)) weights[node] = 1;
  body.mesh.halo.unite(weights);
  double total = 0;
  for (std::size_t cell = 0; cell < body.cell_count(); ++cell) {
    const auto on = at_nodes(weights, body.mesh.cells[cell]);
    if (std::ranges::max(on) == 0) continue;
    Vector<Dim> outward{};
    for (std::size_t a = 0; a <= Dim; ++a)
      outward += (on[a] * body.shapes[cell].volume) * body.shapes[cell].gradients[a];
    const Strained<Dim> state = body.strained(cell, u);
    total += body.degradation(cell, v) * (state.energy * dot(outward, direction_) -
                                          dot(state.stress.tensor * outward, state.gradient * direction_));
  }
  return body.mesh.comm().sum(total);
}

template class JIntegral<2>;
template class JIntegral<3>;

}  // namespace amrc
