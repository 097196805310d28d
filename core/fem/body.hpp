#pragma once

#include <memory>
#include <numeric>
#include <span>
#include <vector>

#include "fem/facet_space.hpp"
#include "problem/solver_choice.hpp"

namespace amrc {

struct Fields {
  std::vector<double> u{};
  std::vector<double> v{};

  // Per cell, or empty.
  std::vector<double> thermal_strain{};
  std::vector<double> toughness{};  ///< the share that fatigue has left
  std::vector<double> normals{};    ///< 2 Dim values, for Compression::across; 0 far from cracks
};

/// The undegraded response of a cell to the displacement.
template <std::size_t Dim>
struct Strained {
  Gradient<Dim> gradient;  ///< less the thermal strain
  Stress<Dim> stress;      ///< the nominal one
  double energy;           ///< W, per volume
};

/// A mesh with its cells' shapes and materials: the whole body, or a patch of it.
template <std::size_t Dim>
struct Body {
  Body(const Problem<Dim>& of, Mesh<Dim> on) : problem(of), mesh(std::move(on)) {
    std::vector<std::uint64_t> node_ids(mesh.keys.size());
    std::ranges::transform(mesh.keys, node_ids.begin(), &NodeKey<Dim>::hash);
    shapes.resize(mesh.cells.size());
    materials.resize(mesh.cells.size());
    ids.resize(mesh.cells.size());
    for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell) {
      const Corners<Dim> corners = mesh.corners(cell);
      shapes[cell] = Shape<Dim>::of(corners);
      if (model().axisymmetric()) shapes[cell].revolve(centroid(corners)[0]);
      materials[cell] = &problem.material_at(mesh.parents[cell], centroid(corners));
      for (const int node : mesh.cells[cell]) ids[cell] = 3 * ids[cell] + node_ids[node];
    }
    if (model().element == Element::crouzeix_raviart)
      facets = std::make_unique<FacetSpace<Dim>>(mesh, problem.base, shapes);
  }

  /// The nodes of the displacement, of which the mesh's own come first, and each cell's nodes for its strain.
  [[nodiscard]] const Mesh<Dim>& u_mesh() const { return facets ? facets->nodes : mesh; }
  [[nodiscard]] const Shape<Dim>& u_shape(std::size_t cell) const {
    return facets ? facets->shapes[cell] : shapes[cell];
  }

  [[nodiscard]] std::size_t node_count() const { return mesh.points.size(); }
  [[nodiscard]] std::size_t cell_count() const { return mesh.cells.size(); }

  [[nodiscard]] std::vector<int> all_cells() const {
    std::vector<int> cells(cell_count());
    std::iota(cells.begin(), cells.end(), 0);
    return cells;
  }

  /// Collective.
  [[nodiscard]] SolverChoice solvers() const { return {problem, static_cast<double>(mesh.comm().count(cell_count()))}; }

  [[nodiscard]] const ModelSpec& model() const { return problem.spec.model; }

  [[nodiscard]] const Material& material(std::size_t cell) const { return *materials[cell]; }

  [[nodiscard]] bool is_coarse(std::size_t cell) const {
    return mesh.levels[cell] < problem.levels[mesh.parents[cell]];
  }

  [[nodiscard]] Moments<Dim> moments(std::size_t cell, std::span<const double> v) const {
    return Moments<Dim>(at_nodes(v, mesh.cells[cell]));
  }

  /// g, the mean of v^2 + eta.
  [[nodiscard]] double degradation(std::size_t cell, std::span<const double> v) const {
    return moments(cell, v).of_vv() + model().residual_stiffness;
  }

  [[nodiscard]] std::vector<double> degradations(std::span<const double> v) const {
    std::vector<double> values(cell_count());
    for (std::size_t cell = 0; cell < values.size(); ++cell) values[cell] = degradation(cell, v);
    return values;
  }

  /// The mass that is left: it falls as v^b + eta, or not at all for b = 0.
  [[nodiscard]] double mass(std::size_t cell, std::span<const double> v) const {
    const int exponent = model().density_exponent;
    const double share = exponent == 0   ? 1
                         : exponent == 2 ? degradation(cell, v)
                                         : moments(cell, v).of_v() + model().residual_stiffness;
    return share * material(cell).density * shapes[cell].volume;
  }

  [[nodiscard]] Gradient<Dim> gradient(std::size_t cell, std::span<const double> u) const {
    return gradient_of(u_shape(cell), vectors_at<Dim>(u, u_mesh().cells[cell]));
  }

  /// At small strain.
  [[nodiscard]] Strained<Dim> strained(std::size_t cell, const Fields& fields) const {
    Gradient<Dim> gradient = gradient_of(shapes[cell], vectors_at<Dim>(fields.u, mesh.cells[cell]));
    const Elasticity& law = material(cell).elasticity;
    if (!fields.thermal_strain.empty()) gradient.add(-fields.thermal_strain[cell], law.identity<Dim>());
    const Stress<Dim> stress = law.stress(gradient);
    return {gradient, stress, contract(stress, gradient) / 2};
  }

  /// The cell's undegraded linear stiffness times `u`.
  [[nodiscard]] Corners<Dim> forces(std::size_t cell, std::span<const double> u) const {
    const Gradient<Dim> gradient = gradient_of(shapes[cell], vectors_at<Dim>(u, mesh.cells[cell]));
    return nodal_forces(shapes[cell], material(cell).elasticity.stress(gradient));
  }

  const Problem<Dim>& problem;
  Mesh<Dim> mesh;
  std::vector<Shape<Dim>> shapes;
  std::vector<const Material*> materials;
  std::vector<std::uint64_t> ids;           ///< per cell: a hash that is the same in every mesh that has the cell
  std::unique_ptr<FacetSpace<Dim>> facets;  ///< null for the usual element
};

}  // namespace amrc
