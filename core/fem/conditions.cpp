#include "fem/conditions.hpp"

#include <utility>
#include "mesh/neighbourhood.hpp"
#include "parallel/shared_failure.hpp"

namespace amrc {

template <std::size_t Dim>
Conditions<Dim>::Conditions(const Body<Dim>& body)
    : body_(body), boundary_(boundary_facets(body.mesh, body.problem.base)) {
  const BaseMesh<Dim>& base = body.problem.base;
  for (const Boundary<Dim>& boundary : body.problem.boundaries) {
    std::vector<Facet>& facets = facets_.emplace_back();
    if (boundary.acts_on_facets() || !boundary.name.empty())
      for (const ChildFacet& child : boundary_)
        if (boundary.place.has_face(base.vertices(base.boundary[child.parent]))) facets.push_back(child.facet);
  }
  loads_ = make_loads(body, facets_);

  for (std::size_t index = 0; index < facets_.size(); ++index) {
    const double distance = body.problem.spec.boundaries[index].protect;
    if (distance == 0) continue;
    std::vector<Vector<Dim>> points;
    for (const int node : vertices(index)) points.push_back(body.mesh.points[node]);
    const Neighbourhood<Dim> near(body.mesh.comm().all_gather(points));
    for (int node = 0; node < std::ssize(body.mesh.points); ++node)
      if (near.reaches(body.mesh.points[node], distance)) protected_.push_back(node);
  }
}

template <std::size_t Dim>
Loading Conditions<Dim>::loading(double time) const {
  const Space<Dim>& space = body_.space;
  Loading loading{std::vector<double>(space.size(), 0), std::vector<double>(space.size(), 0)};
  if (std::ranges::any_of(loads_, &Load<Dim>::is_shed)) {
    loading.sheddable = loading.force;
    loading.carried.assign(space.nodes.points.size(), 1);
  }
  on_all_ranks(body_.mesh.comm(), [&] {
    for (std::size_t index = 0; index < facets_.size(); ++index)
      for (std::size_t i = 0; i < Dim; ++i)
        if (const std::optional<Expression>& given = body_.problem.boundaries[index].displacement[i])
          for (const int node : space.boundary_nodes[index])
            loading.displacement[node * Dim + i] = (*given)(space.nodes.points[node], time);
    for (const std::unique_ptr<Load<Dim>>& load : loads_)
      load->add_forces(time, [&](int node, const Vector<Dim>& force) {
        for (std::size_t i = 0; i < Dim; ++i) {
          loading.force[node * Dim + i] += force[i];
          if (load->is_shed) loading.sheddable[node * Dim + i] += force[i];
        }
      });
  });
  if (!loading.sheddable.empty()) space.nodes.halo.sum(loading.sheddable, Dim);
  space.nodes.halo.sum(loading.force, Dim);
  return loading;
}

template <std::size_t Dim>
Bounds Conditions<Dim>::bounds(double time, const std::vector<double>& previous_v) const {
  expects(previous_v.size() == body_.node_count());
  Bounds bounds{std::vector<double>(previous_v.size(), 0), previous_v};
  if (const double broken_below = body_.profile.broken_below; !body_.problem.spec.model.never_heals)
    for (double& upper : bounds.upper) upper = upper <= broken_below ? upper : 1;
  for (const int node : protected_) bounds.lower[node] = bounds.upper[node];
  on_all_ranks(body_.mesh.comm(), [&] {
    for (std::size_t index = 0; index < facets_.size(); ++index)
      if (const Boundary<Dim>& boundary = body_.problem.boundaries[index]; boundary.phase_field)
        for (const int node : vertices(index))
          bounds.lower[node] = bounds.upper[node] = boundary.phase_field_at(body_.mesh.points[node], time);
  });
  return bounds;
}

template <std::size_t Dim>
Vector<Dim> Conditions<Dim>::reaction(std::size_t index, double time, const std::vector<double>& support) const {
  expects(support.size() == body_.space.size());
  Vector<Dim> total{};
  for (const std::unique_ptr<Load<Dim>>& load : loads_)
    if (load->boundary == index)
      load->add_forces(time, [&](int /*node*/, const Vector<Dim>& force) { total += force; });
  for (std::size_t i = 0; i < Dim; ++i)
    if (body_.problem.boundaries[index].displacement[i])
      for (const int node : body_.space.boundary_nodes[index])
        total[i] += body_.space.nodes.halo.owned[node] != 0 ? support[node * Dim + i] : 0;
  body_.mesh.comm().sum(total);
  return total;
}

template <std::size_t Dim>
Vector<Dim> Conditions<Dim>::mean_displacement(std::size_t index, std::span<const double> u) const {
  const Mesh<Dim>& mesh = body_.mesh;
  Vector<Dim + 1> sums{};  // and the weight
  const auto add = [&](int node, double weight) {
    for (std::size_t i = 0; i < Dim; ++i) sums[i] += weight * u[node * Dim + i];
    sums[Dim] += weight;
  };
  for (const auto& [cell, opposite] : facets_[index]) {
    const std::array<int, Dim> nodes = facet_of(mesh.cells[cell], opposite);
    const double area = norm(body_.geometry[cell].facet_vector(opposite, centroid(at_nodes(mesh.points, nodes))[0]));
    for (const int node : nodes) add(node, area);
  }
  if (!mesh.comm().any(sums[Dim] > 0))
    for (const int node : vertices(index)) add(node, mesh.halo.owned[node]);
  mesh.comm().sum(sums);
  Vector<Dim> mean{};
  for (std::size_t i = 0; i < Dim; ++i) mean[i] = sums[i] / sums[Dim];
  return mean;
}

template <std::size_t Dim>
void shed_loads(const Body<Dim>& body, std::span<const double> v, const Bounds* bounds, Loading& loading) {
  if (!body.mesh.comm().any(!loading.carried.empty())) return;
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

template void shed_loads(const Body<2>&, std::span<const double>, const Bounds*, Loading&);
template void shed_loads(const Body<3>&, std::span<const double>, const Bounds*, Loading&);
template class Conditions<2>;
template class Conditions<3>;

}  // namespace amrc
