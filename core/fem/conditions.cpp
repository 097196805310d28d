#include "fem/conditions.hpp"

#include <utility>
#include "mesh/neighbourhood.hpp"
#include "mesh/surroundings.hpp"
#include "parallel/shared_failure.hpp"

namespace amrc {

template <std::size_t Dim>
Conditions<Dim>::Conditions(const Body<Dim>& body)
    : body_(body), boundary_(boundary_facets(body.mesh, body.problem.base)), seats_(body, boundary_) {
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
    const Neighbourhood<Dim> near(
        Surroundings<Dim>(base, body.mesh.partition, body.mesh.comm(), distance).gather(points));
    for (int node = 0; node < std::ssize(body.mesh.points); ++node)
      if (near.reaches(body.mesh.points[node], distance)) protected_.push_back(node);
  }
}

template <std::size_t Dim>
Loading Conditions<Dim>::loading(double time, std::span<const double> unknowns) const {
  const Space<Dim>& space = body_.space;
  Loading loading{std::vector<double>(space.size(), 0), std::vector<double>(space.size(), 0)};
  const Instant& instant = loading.instant = {time, unknowns.empty() ? 0 : unknowns[unknown::factor]};
  if (std::ranges::any_of(loads_, &Load<Dim>::is_shed)) {
    loading.sheddable = loading.force;
    loading.carried.assign(space.nodes.points.size(), 1);
  }
  on_all_ranks(body_.mesh.comm(), [&] {
    move_rigid_boundaries(body_, unknowns, loading);
    loading.bearings = seats_.slides(instant);
    for (std::size_t index = 0; index < facets_.size(); ++index)
      for (std::size_t i = 0; i < Dim; ++i)
        if (const std::optional<Expression>& given = body_.problem.boundaries[index].displacement[i])
          for (const int node : space.boundary_nodes[index])
            loading.displacement[node * Dim + i] = (*given)(space.nodes.points[node], instant);
    for (const std::unique_ptr<Load<Dim>>& load : loads_)
      load->add_forces(instant, [&](int node, const Vector<Dim>& force) {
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
Loading Conditions<Dim>::loading_to_solve(double time) const {
  Loading at_rest = loading(time);
  if (!body_.problem.spec.control) return at_rest;
  std::vector<double> unit(body_.problem.unknown_count, 0);
  unit[unknown::factor] = 1;
  Loading slope = loading(time, unit);
  slope.add(-1, at_rest);
  at_rest.per_factor.push_back(std::move(slope));
  return at_rest;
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
Vector<Dim> Conditions<Dim>::reaction(std::size_t index, const Instant& instant, std::span<const double> u,
                                      std::span<const double> support) const {
  expects(support.size() == body_.space.size());
  Vector<Dim> total = seats_.force(index, instant, u, support);
  for (const std::unique_ptr<Load<Dim>>& load : loads_)
    if (load->boundary == index)
      load->add_forces(instant, [&](int /*node*/, const Vector<Dim>& force) { total += force; });
  for (std::size_t i = 0; i < Dim; ++i)
    if (body_.problem.boundaries[index].fixes(i))
      for (const int node : body_.space.boundary_nodes[index])
        total[i] += body_.space.nodes.halo.owned[node] != 0 ? support[node * Dim + i] : 0;
  body_.mesh.comm().sum(total);
  return total;
}

template <std::size_t Dim>
typename Rigid<Dim>::Motion Conditions<Dim>::rigid_reaction(std::size_t index, const Instant& instant,
                                                            const Fields& fields,
                                                            std::span<const double> support) const {
  const Rigid<Dim>& rigid = *body_.problem.boundaries[index].rigid;
  typename Rigid<Dim>::Motion turn = rigid.motion(instant, fields.unknowns);
  std::fill_n(turn.begin(), Dim, 0.0);
  typename Rigid<Dim>::Motion total{};
  for (const int node : body_.space.boundary_nodes[index]) {
    if (body_.space.nodes.halo.owned[node] == 0) continue;
    const Vector<Dim>& point = body_.space.nodes.points[node];
    const Vector<Dim> arm =
        point - rigid.centre + (rigid.turns_exactly ? rigid.displacement(point, turn) : Vector<Dim>{});
    Vector<Dim> force{};
    std::copy_n(&support[node * Dim], Dim, force.begin());
    for (std::size_t mode = 0; mode < total.size(); ++mode) total[mode] += dot(force, rigid_mode(mode, arm));
  }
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

template class Conditions<2>;
template class Conditions<3>;

}  // namespace amrc
