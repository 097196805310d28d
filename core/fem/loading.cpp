#include "fem/loading.hpp"

#include <utility>

#include "linear/dense.hpp"

namespace amrc {

void Loading::add(double multiple, const Loading& other) {
  expects(bearings.size() == other.bearings.size());
  add_scaled(displacement, multiple, other.displacement);
  add_scaled(force, multiple, other.force);
  add_scaled(sheddable, multiple, other.sheddable);
  for (std::size_t i = 0; i < bearings.size(); ++i) bearings[i].offset += multiple * other.bearings[i].offset;
}

template <std::size_t Dim>
void shed_loads(const Body<Dim>& body, std::span<const double> v, const Bounds* bounds, Loading& loading) {
  if (!body.mesh.comm().any(!loading.carried.empty())) return;
  for (Loading& slope : loading.per_factor) shed_loads(body, v, bounds, slope);
  constexpr double carries_from = 0.01;  // of g; in weaker cells the strain is then at most 100 times the usual
  const Nodes<Dim>& nodes = body.space.nodes;
  std::vector<double> carried(loading.carried.size(), 0);
  for (std::size_t cell = 0; cell < body.cell_count(); ++cell) {
    const double fraction = std::min(body.degradation(cell, v) / carries_from, 1.0);
    for (const int node : nodes.cells[cell]) carried[node] = std::max(carried[node], fraction);
  }
  nodes.halo.fold(std::span(carried), 1, [](double a, double b) { return std::max(a, b); });
  for (std::size_t node = 0; node < carried.size(); ++node) {
    if (bounds != nullptr && node < v.size() && bounds->lower[node] == bounds->upper[node]) continue;
    const double change = carried[node] - std::exchange(loading.carried[node], carried[node]);
    for (std::size_t i = node * Dim; i < (node + 1) * Dim; ++i)
      loading.force[i] += change * loading.inertia.load_factor * loading.sheddable[i];
  }
}

template <std::size_t Dim>
void move_rigid_boundaries(const Body<Dim>& body, std::span<const double> unknowns, Loading& loading) {
  for (std::size_t index = 0; index < body.problem.boundaries.size(); ++index) {
    const std::optional<Rigid<Dim>>& rigid = body.problem.boundaries[index].rigid;
    if (!rigid) continue;
    const typename Rigid<Dim>::Motion motion = rigid->motion(loading.instant, unknowns);
    for (const int node : body.space.boundary_nodes[index])
      std::ranges::copy(rigid->displacement(body.space.nodes.points[node], motion), &loading.displacement[node * Dim]);
  }
}

template <std::size_t Dim>
Loading with_unknowns(const Body<Dim>& body, Loading loading, std::span<const double> unknowns) {
  const double factor = unknowns[unknown::factor];
  for (const Loading& slope : std::exchange(loading.per_factor, {}))
    loading.add(factor - loading.instant.factor, slope);
  loading.instant.factor = factor;
  move_rigid_boundaries(body, unknowns, loading);
  return loading;
}

template void shed_loads(const Body<2>&, std::span<const double>, const Bounds*, Loading&);
template void shed_loads(const Body<3>&, std::span<const double>, const Bounds*, Loading&);
template void move_rigid_boundaries(const Body<2>&, std::span<const double>, Loading&);
template void move_rigid_boundaries(const Body<3>&, std::span<const double>, Loading&);
template Loading with_unknowns(const Body<2>&, Loading, std::span<const double>);
template Loading with_unknowns(const Body<3>&, Loading, std::span<const double>);

}  // namespace amrc
