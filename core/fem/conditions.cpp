#include "fem/conditions.hpp"

#include <numbers>

namespace amrc {

template <std::size_t Dim>
Conditions<Dim>::Conditions(const Body<Dim>& body)
    : body_(body),
      boundary_(boundary_facets(body.mesh, body.problem.base)),
      fixed_(body.u_mesh().points.size() * Dim, 0) {
  const Mesh<Dim>& mesh = body.u_mesh();
  const BaseMesh<Dim>& base = body.problem.base;
  if (body.model().axisymmetric())
    for (std::size_t node = 0; node < mesh.points.size(); ++node)
      fixed_[node * Dim] = mesh.points[node][0] <= 1e-9 * body.problem.extent;
  for (const Boundary<Dim>& boundary : body.problem.boundaries) {
    std::vector<int>& nodes = nodes_.emplace_back();
    for (int node = 0; node < static_cast<int>(mesh.points.size()); ++node)
      if (boundary.place.has_node(mesh.keys[node], mesh.points[node])) nodes.push_back(node);
    for (const int node : nodes)
      for (std::size_t i = 0; i < Dim; ++i) fixed_[node * Dim + i] |= boundary.displacement[i] ? 1 : 0;
    std::vector<Facet>& facets = facets_.emplace_back();
    if (boundary.acts_on_facets())
      for (const ChildFacet& child : boundary_)
        if (boundary.place.has_face(base.vertices(base.boundary[child.parent]))) facets.push_back(child.facet);
  }
}

template <std::size_t Dim>
template <class Add>
void Conditions<Dim>::for_each_load(std::size_t index, double time, const Add& add) const {
  const Boundary<Dim>& boundary = body_.problem.boundaries[index];
  const Mesh<Dim>& mesh = body_.mesh;
  if (!boundary.force.empty())
    for (const int node : nodes_[index])
      if (mesh.halo.owned[node] != 0) add(node, boundary.point_load(mesh.points[node], time));
  if (!boundary.loads_facets()) return;

  // A rule of degree two, with one point near each of the facet's nodes.
  constexpr double far = Dim == 2 ? (1 - std::numbers::inv_sqrt3) / 2 : 1.0 / 6;
  constexpr double near = 1 - (Dim - 1) * far;
  for (const Facet& facet : facets_[index]) {
    const std::array<int, Dim> nodes = facet_of(mesh.cells[facet.cell], facet.opposite);
    for (const int nearest : nodes) {
      Vector<Dim> point{};
      for (const int node : nodes) point += (node == nearest ? near : far) * mesh.points[node];
      const Vector<Dim> force =
          boundary.facet_load(point, time, body_.shapes[facet.cell].facet_vector(facet.opposite, point[0]));
      if (body_.facets) {
        add(body_.u_mesh().cells[facet.cell][facet.opposite], (1.0 / Dim) * force);
        continue;
      }
      for (const int node : nodes) add(node, ((node == nearest ? near : far) / Dim) * force);
    }
  }
}

template <std::size_t Dim>
Loading Conditions<Dim>::loading(double time) const {
  Loading loading{std::vector<double>(fixed_.size(), 0), std::vector<double>(fixed_.size(), 0)};
  for (std::size_t index = 0; index < nodes_.size(); ++index) {
    for (std::size_t i = 0; i < Dim; ++i)
      if (const std::optional<Expression>& given = body_.problem.boundaries[index].displacement[i])
        for (const int node : nodes_[index])
          loading.displacement[node * Dim + i] = (*given)(body_.u_mesh().points[node], time);
    for_each_load(index, time, [&](int node, const Vector<Dim>& force) {
      for (std::size_t i = 0; i < Dim; ++i) loading.force[node * Dim + i] += force[i];
    });
  }
  body_.u_mesh().halo.sum(loading.force, Dim);
  return loading;
}

template <std::size_t Dim>
Bounds Conditions<Dim>::bounds(double time, const std::vector<double>& previous_v) const {
  Bounds bounds{std::vector<double>(previous_v.size(), 0), previous_v};
  if (!body_.model().never_heals)
    for (double& upper : bounds.upper) upper = upper <= broken_below ? upper : 1;
  for (std::size_t index = 0; index < nodes_.size(); ++index)
    if (const Boundary<Dim>& boundary = body_.problem.boundaries[index]; boundary.phase_field)
      for (const int node : vertices(index))
        bounds.lower[node] = bounds.upper[node] = boundary.phase_field_at(body_.mesh.points[node], time);
  return bounds;
}

template <std::size_t Dim>
Vector<Dim> Conditions<Dim>::reaction(std::size_t index, double time, const std::vector<double>& support) const {
  Vector<Dim> total{};
  for_each_load(index, time, [&](int /*node*/, const Vector<Dim>& force) { total += force; });
  for (std::size_t i = 0; i < Dim; ++i)
    if (body_.problem.boundaries[index].displacement[i])
      for (const int node : nodes_[index])
        total[i] += body_.u_mesh().halo.owned[node] != 0 ? support[node * Dim + i] : 0;
  body_.mesh.comm().sum(total);
  return total;
}

template class Conditions<2>;
template class Conditions<3>;

}  // namespace amrc
