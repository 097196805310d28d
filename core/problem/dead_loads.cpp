#include "problem/dead_loads.hpp"

#include "mesh/facet_rule.hpp"

namespace amrc {
namespace {

template <std::size_t Dim>
Vector<rigid_modes<Dim>> without_moment(const Vector<Dim>& force) {
  Vector<rigid_modes<Dim>> load{};
  std::ranges::copy(force, load.begin());
  return load;
}

template <std::size_t Dim>
CellGeometry<Dim> geometry_of(const Problem<Dim>& problem, std::size_t cell) {
  CellGeometry<Dim> geometry = problem.base.geometry(cell);
  if (problem.spec.model.axisymmetric()) geometry.revolve(centroid(problem.base.corners(cell))[0]);
  return geometry;
}

template <std::size_t Dim>
void add_loads_of(const Boundary<Dim>& boundary, const Problem<Dim>& problem, const Instant& instant,
                  const AddDeadLoad<Dim>& add) {
  const BaseMesh<Dim>& base = problem.base;
  const double per_thickness = 1 / problem.spec.model.thickness;
  for (const Facet& facet : base.boundary)
    if (const std::array<int, Dim> vertices = base.vertices(facet);
        boundary.loads_facets() && boundary.place.has_face(vertices))
      for_each_facet_point(
          at_nodes(base.points, vertices), [&](const Vector<Dim>& point, const Vector<Dim>& /*weights*/) {
            const Vector<Dim> outward = geometry_of(problem, facet.cell).facet_vector(facet.opposite, point[0]);
            add(vertices[0], point, without_moment((1.0 / Dim) * boundary.facet_load(point, instant, outward)));
          });
  int vertex = 0;
  while (vertex < std::ssize(base.points) && !boundary.place.has_vertex(vertex)) ++vertex;
  if (!boundary.force.empty())
    add(vertex, base.points[vertex], without_moment(per_thickness * boundary.point_load(base.points[vertex], instant)));
  if (!boundary.rigid) return;
  Vector<rigid_modes<Dim>> load{};
  for (std::size_t mode = 0; mode < load.size(); ++mode)
    load[mode] = per_thickness * boundary.rigid->load(mode, instant);
  add(vertex, boundary.rigid->centre, load);
}

}  // namespace

template <std::size_t Dim>
void for_each_dead_load(const Problem<Dim>& problem, const Instant& instant, const AddDeadLoad<Dim>& add) {
  for (const Boundary<Dim>& boundary : problem.boundaries) add_loads_of(boundary, problem, instant, add);
  if (!problem.spec.has_body_forces() || problem.body_forces.size() < problem.spec.materials.size()) return;
  for (std::size_t cell = 0; cell < problem.first_material.size(); ++cell) {
    const Vector<Dim> centre = centroid(problem.base.corners(cell));
    add(problem.base.cells[cell][0], centre,
        without_moment(geometry_of(problem, cell).volume *
                       problem.body_force(static_cast<int>(cell), centre, instant)));
  }
}

template void for_each_dead_load(const Problem<2>&, const Instant&, const AddDeadLoad<2>&);
template void for_each_dead_load(const Problem<3>&, const Instant&, const AddDeadLoad<3>&);

}  // namespace amrc
