#include "fem/loads.hpp"

#include <numbers>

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

  void add_forces(double time, const AddForce<Dim>& add) const override {
    for (const int node : nodes_)
      if (mesh_.halo.owned[node] != 0) add(node, (1 / thickness_) * given_.point_load(mesh_.points[node], time));
  }

 private:
  const Boundary<Dim>& given_;
  double thickness_;
  const Mesh<Dim>& mesh_;
  std::span<const int> nodes_;
};

/// Traction and pressure, by a rule of degree two that has one point near each of a facet's nodes.
template <std::size_t Dim>
class SurfaceLoad final : public Load<Dim> {
 public:
  SurfaceLoad(const Body<Dim>& body, std::size_t index, std::span<const Facet> facets)
      : Load<Dim>(index), given_(body.problem.boundaries[index]), body_(body), facets_(facets) {}

  void add_forces(double time, const AddForce<Dim>& add) const override {
    constexpr double far = Dim == 2 ? (1 - std::numbers::inv_sqrt3) / 2 : 1.0 / 6;
    for (const Facet& facet : facets_) {
      const auto corners = at_nodes(body_.mesh.points, facet_of(body_.mesh.cells[facet.cell], facet.opposite));
      for (std::size_t nearest = 0; nearest < Dim; ++nearest) {
        Vector<Dim> weights{};
        weights.fill(far);
        weights[nearest] = 1 - (Dim - 1) * far;
        Vector<Dim> point{};
        for (std::size_t a = 0; a < Dim; ++a) point += weights[a] * corners[a];
        const Vector<Dim> outward = body_.geometry[facet.cell].facet_vector(facet.opposite, point[0]);
        body_.space.spread_force(facet, weights, (1.0 / Dim) * given_.facet_load(point, time, outward), add);
      }
    }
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

  void add_forces(double time, const AddForce<Dim>& add) const override {
    const Problem<Dim>& problem = body_.problem;
    for (std::size_t cell = 0; cell < body_.cell_count(); ++cell) {
      const Vector<Dim> centre = centroid(body_.mesh.corners(cell));
      const Vector<Dim> force = body_.material(cell).density * evaluate(problem.gravity, centre, time) +
                                evaluate(problem.body_forces[problem.entry_of[body_.mesh.parents[cell]]], centre, time);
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
