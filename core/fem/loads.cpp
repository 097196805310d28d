#include "fem/loads.hpp"
#include "mesh/facet_rule.hpp"

namespace amrc {
namespace {

template <std::size_t Dim>
class PointLoad final : public Load<Dim> {
 public:
  PointLoad(const Body<Dim>& body, std::size_t index)
      : Load<Dim>(index),
        given_(body.problem.boundaries[index]),
        thickness_(body.problem.spec.model.thickness),
        mesh_(body.mesh),
        nodes_(body.space.boundary_nodes[index]) {}

  void add_forces(const Instant& instant, const AddForce<Dim>& add) const override {
    for (const int node : nodes_)
      if (mesh_.halo.owned[node] != 0) add(node, (1 / thickness_) * given_.point_load(mesh_.points[node], instant));
  }

 private:
  const Boundary<Dim>& given_;
  double thickness_;
  const Mesh<Dim>& mesh_;
  std::span<const int> nodes_;
};

/// Traction and pressure. Where a run is meant to go on after a loaded face has cracked, as in a dam or a borehole,
/// broken nodes let go of them.
template <std::size_t Dim>
class SurfaceLoad final : public Load<Dim> {
 public:
  SurfaceLoad(const Body<Dim>& body, std::size_t index, std::span<const Facet> facets)
      : Load<Dim>(index), given_(body.problem.boundaries[index]), body_(body), facets_(facets) {
    const Case& spec = body.problem.spec;
    this->is_shed = body.can_crack() && (spec.has_fluid() || spec.control || body.profile.is_cohesive);
  }

  void add_forces(const Instant& instant, const AddForce<Dim>& add) const override {
    for (const Facet& facet : facets_)
      for_each_facet_point(
          at_nodes(body_.mesh.points, facet_of(body_.mesh.cells[facet.cell], facet.opposite)),
          [&](const Vector<Dim>& point, const Vector<Dim>& weights) {
            const Vector<Dim> outward = body_.geometry[facet.cell].facet_vector(facet.opposite, point[0]);
            body_.space.spread_force(facet, weights, (1.0 / Dim) * given_.facet_load(point, instant, outward), add);
          });
  }

 private:
  const Boundary<Dim>& given_;
  const Body<Dim>& body_;
  std::span<const Facet> facets_;
};

/// The weight and the materials' body forces, taken at each cell's centroid.
template <std::size_t Dim>
class BodyLoad final : public Load<Dim> {
 public:
  explicit BodyLoad(const Body<Dim>& body) : Load<Dim>(std::nullopt), body_(body) { this->is_shed = body.can_crack(); }

  void add_forces(const Instant& instant, const AddForce<Dim>& add) const override {
    for (std::size_t cell = 0; cell < body_.cell_count(); ++cell) {
      const Vector<Dim> force =
          body_.problem.body_force(body_.mesh.parents[cell], centroid(body_.mesh.corners(cell)), instant);
      for (const int node : body_.space.nodes.cells[cell]) add(node, (body_.geometry[cell].volume / (Dim + 1)) * force);
    }
  }

 private:
  const Body<Dim>& body_;
};

}  // namespace

template <std::size_t Dim>
std::vector<std::unique_ptr<Load<Dim>>> make_loads(const Body<Dim>& body,
                                                   const std::vector<std::vector<Facet>>& facets) {
  expects(facets.size() == body.problem.boundaries.size());
  std::vector<std::unique_ptr<Load<Dim>>> loads;
  for (std::size_t index = 0; index < facets.size(); ++index) {
    const Boundary<Dim>& boundary = body.problem.boundaries[index];
    if (!boundary.force.empty()) loads.push_back(std::make_unique<PointLoad<Dim>>(body, index));
    if (boundary.loads_facets()) loads.push_back(std::make_unique<SurfaceLoad<Dim>>(body, index, facets[index]));
  }
  if (body.problem.spec.has_body_forces()) loads.push_back(std::make_unique<BodyLoad<Dim>>(body));
  return loads;
}

template std::vector<std::unique_ptr<Load<2>>> make_loads(const Body<2>&, const std::vector<std::vector<Facet>>&);
template std::vector<std::unique_ptr<Load<3>>> make_loads(const Body<3>&, const std::vector<std::vector<Facet>>&);

}  // namespace amrc
