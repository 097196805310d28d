#include "fem/j_integral.hpp"

#include <algorithm>

#include "fem/material_points.hpp"
#include "shapes/figure.hpp"

namespace amrc {
namespace {

// A loaded face is a crack's if the cosine between its normal and the growth is below this, as in a wedge of 23
// degrees.
constexpr double crack_face_slant = 0.2;

template <std::size_t Dim>
Vector<Dim> growth_direction(const Case& spec) {
  Vector<Dim> direction{1};
  if (!spec.output.j_direction.value.empty()) {
    std::ranges::copy(spec.output.j_direction.value, direction.begin());
  } else if (!spec.shape.notches.empty()) {
    const Segment axis = Figure(spec.shape).notches.front().axis;
    std::ranges::copy(axis[1] - axis[0], direction.begin());
  }
  return (1 / norm(direction)) * direction;
}

template <std::size_t Dim>
struct FacetRole {
  Vector<Dim> normal{};
  bool on_hull = false;
  bool held = false;
  bool loaded = false;
};

template <std::size_t Dim>
std::vector<FacetRole<Dim>> find_roles(const Problem<Dim>& problem) {
  const BaseMesh<Dim>& base = problem.base;
  std::vector<Vector<Dim>> outline;
  for (int vertex = 0; vertex < static_cast<int>(base.points.size()); ++vertex)
    if (!base.boundary_incidence.around(vertex).empty()) outline.push_back(base.points[vertex]);
  std::vector<FacetRole<Dim>> roles;
  for (const Facet& facet : base.boundary) {
    const std::array<int, Dim> vertices = base.vertices(facet);
    const Vector<Dim> outward = base.geometry(facet.cell).facet_vector(facet.opposite);
    FacetRole<Dim>& role = roles.emplace_back();
    role.normal = (1 / norm(outward)) * outward;
    role.on_hull = std::ranges::none_of(outline, [&](const Vector<Dim>& point) {
      const Vector<Dim> offset = point - base.points[vertices[0]];
      return dot(offset, role.normal) > 1e-6 * norm(offset);
    });
    for (const Boundary<Dim>& boundary : problem.boundaries) {
      constexpr double snug = 0.2;  // of a pin's radius: the hole around it is part of the contour
      const Vector<Dim>& point = base.points[vertices[0]];
      const bool is_at_pin = boundary.tool && !role.on_hull && !boundary.tool->is_flat() &&
                             boundary.tool->distance(point).gap < snug * norm(point - boundary.tool->centre);
      role.held = role.held || is_at_pin || (boundary.holds() && boundary.place.has_face(vertices));
      role.loaded = role.loaded || (boundary.loads_facets() && boundary.place.has_face(vertices));
    }
  }
  return roles;
}

}  // namespace

template <std::size_t Dim>
JIntegral<Dim>::JIntegral(const Problem<Dim>& problem) : direction_(growth_direction<Dim>(problem.spec)) {
  const std::vector<FacetRole<Dim>> roles = find_roles(problem);
  for (const FacetRole<Dim>& role : roles) {
    const auto differs_on_same_side = [&](const FacetRole<Dim>& other) {
      return other.on_hull && other.held != role.held && dot(other.normal, role.normal) > 1 - 1e-9;
    };
    const double slant = std::abs(dot(role.normal, direction_));
    const bool symmetry_plane = role.on_hull && slant < 1e-6 && std::ranges::any_of(roles, differs_on_same_side);
    const bool crack_face = !role.on_hull && !role.held && (!role.loaded || slant < crack_face_slant);
    on_contour_.push_back(!symmetry_plane && !crack_face);
  }
}

template <std::size_t Dim>
double JIntegral<Dim>::operator()(const Body<Dim>& body, const Conditions<Dim>& conditions, double time,
                                  const Fields& fields) const {
  const BaseMesh<Dim>& base = body.problem.base;
  double total = 0;
  std::vector<std::uint8_t> weights(body.node_count(), 0);
  for (const auto& [facet, parent] : conditions.boundary()) {
    const std::array<int, Dim> nodes = facet_of(body.mesh.cells[facet.cell], facet.opposite);
    if (on_contour_[parent] != 0) {
      for (const int node : nodes) weights[node] = 1;
      continue;
    }
    for (const Boundary<Dim>& boundary : body.problem.boundaries)
      if (boundary.loads_facets() && boundary.place.has_face(base.vertices(base.boundary[parent])))
        total -= dot(boundary.facet_load(centroid(at_nodes(body.mesh.points, nodes)), fields.instant(time),
                                         body.geometry[facet.cell].facet_vector(facet.opposite)),
                     body.space.gradient(facet.cell, fields.u()).tensor * direction_);
  }
  body.mesh.halo.unite(weights);
  const MaterialPoints<Dim> points(body, fields);
  for_each_solid(body, [&](std::size_t cell, const auto& solid) {
    const auto on = at_nodes(weights, body.mesh.cells[cell]);
    if (std::ranges::max(on) == 0) return;
    Vector<Dim> outward{};
    for (std::size_t a = 0; a <= Dim; ++a)
      outward += (on[a] * body.geometry[cell].volume) * body.geometry[cell].gradients[a];
    const Response<Dim> state = solid.degraded(points[cell]);
    total += (state.energy + points.plastic_work(cell)) * dot(outward, direction_) -
             dot(state.stress.tensor * outward, state.gradient.tensor * direction_);
  });
  return body.mesh.comm().sum(total);
}

template class JIntegral<2>;
template class JIntegral<3>;

}  // namespace amrc
