#pragma once

#include <span>
#include <vector>

#include "fem/kernels.hpp"
#include "mesh/mesh.hpp"
#include "problem/solver_choice.hpp"

namespace amrc {

/// The undegraded response of a cell to the displacement.
template <std::size_t Dim>
struct Strained {
  Matrix<Dim> gradient;
  Stress<Dim> stress;
  double energy;  ///< W, per volume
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
      materials[cell] = &problem.material_at(mesh.parents[cell], centroid(corners));
      for (const int node : mesh.cells[cell]) ids[cell] = 3 * ids[cell] + node_ids[node];
    }
  }

  [[nodiscard]] std::size_t node_count() const { return mesh.points.size(); }
  [[nodiscard]] std::size_t cell_count() const { return mesh.cells.size(); }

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

  [[nodiscard]] Strained<Dim> strained(std::size_t cell, std::span<const double> u) const {
    const Matrix<Dim> gradient = shapes[cell].gradient(vectors_at<Dim>(u, mesh.cells[cell]));
    const Stress<Dim> stress = material(cell).elasticity.stress(gradient);
    return {gradient, stress, contract(stress.tensor, gradient) / 2};
  }

  /// The cell's undegraded stiffness times `u`.
  [[nodiscard]] Corners<Dim> forces(std::size_t cell, std::span<const double> u) const {
    return nodal_forces(shapes[cell], strained(cell, u).stress.tensor);
  }

  const Problem<Dim>& problem;
  Mesh<Dim> mesh;
  std::vector<Shape<Dim>> shapes;
  std::vector<const Material*> materials;
  std::vector<std::uint64_t> ids;  ///< per cell: a hash that is the same in every mesh that has the cell
};

}  // namespace amrc
