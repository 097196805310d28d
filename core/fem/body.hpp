#pragma once

#include <numeric>
#include <span>
#include <vector>

#include "fem/space.hpp"
#include "problem/solver_choice.hpp"

namespace amrc {

/// Cells from `first` up to `end`, whose materials have the same kinds of laws.
struct CellRun {
  std::size_t first = 0;
  std::size_t end = 0;
};

/// A mesh with its cells' geometry and materials, and the unknowns of its displacement. It is the whole body, or a
/// patch of it. It keeps a reference to the problem.
template <std::size_t Dim>
struct Body {
  /// Collective.
  Body(const Problem<Dim>& of, Mesh<Dim> on);
  Body(const Body&) = delete;  // the space points into the mesh
  Body& operator=(const Body&) = delete;
  ~Body() = default;

  [[nodiscard]] std::size_t node_count() const { return mesh.points.size(); }
  [[nodiscard]] std::size_t cell_count() const { return mesh.cells.size(); }
  [[nodiscard]] std::vector<int> all_cells() const {
    std::vector<int> cells(cell_count());
    std::iota(cells.begin(), cells.end(), 0);
    return cells;
  }
  /// Collective.
  [[nodiscard]] SolverChoice solvers() const { return {problem, static_cast<double>(mesh.comm().count(cell_count()))}; }
  [[nodiscard]] const Material& material(std::size_t cell) const { return *materials[cell]; }
  [[nodiscard]] bool can_crack() const { return problem.spec.model.fracture != Fracture::none; }
  [[nodiscard]] bool is_coarse(std::size_t cell) const {
    return mesh.levels[cell] < problem.levels[mesh.parents[cell]];
  }

  [[nodiscard]] Moments<Dim> moments(std::size_t cell, std::span<const double> v) const {
    return Moments<Dim>(at_nodes(v, mesh.cells[cell]));
  }

  /// g, the mean of v^2 + eta. In the cohesive model, omega at the centroid stands for v^2.
  [[nodiscard]] double degradation(std::size_t cell, std::span<const double> v) const {
    const Moments<Dim> mean = moments(cell, v);
    if (profile.is_cohesive && mean.sum < Dim + 1) [[unlikely]]
      return material(cell).crack.softening.value(std::max(mean.of_v(), 0.0)) + residual_stiffness;
    return mean.of_vv() + residual_stiffness;
  }

  [[nodiscard]] std::vector<double> degradations(std::span<const double> v) const {
    std::vector<double> values(cell_count());
    for (std::size_t cell = 0; cell < values.size(); ++cell) values[cell] = degradation(cell, v);
    return values;
  }

  /// The mass that a cell has left. It falls as v^b + eta, or not at all for b = 0.
  [[nodiscard]] double mass(std::size_t cell, std::span<const double> v) const {
    const double fraction = density_exponent == 0   ? 1
                            : density_exponent == 2 ? moments(cell, v).of_vv() + residual_stiffness
                                                    : moments(cell, v).of_v() + residual_stiffness;
    return fraction * material(cell).density * geometry[cell].volume;
  }

  /// The cell's mass matrix, which the explicit scheme lumps, times nodal vectors.
  [[nodiscard]] Corners<Dim> momentum(std::size_t cell, std::span<const double> v,
                                      std::span<const double> vectors) const {
    Corners<Dim> local = vectors_at<Dim>(vectors, mesh.cells[cell]);
    const double whole = mass(cell, v);
    if (!problem.spec.model.is_explicit) return mass_times<Dim>(whole, local);
    for (Vector<Dim>& vector : local) vector = (whole * Moments<Dim>::first) * vector;
    return local;
  }

  /// The cell's undegraded linear stiffness times `u`.
  [[nodiscard]] Corners<Dim> forces(std::size_t cell, std::span<const double> u) const {
    return nodal_forces(space.geometry[cell], material(cell).elasticity.stress(space.gradient(cell, u)));
  }

  const Problem<Dim>& problem;
  double length;              ///< eps
  double residual_stiffness;  ///< eta
  int density_exponent;       ///< b
  CrackProfile profile;
  Mesh<Dim> mesh;
  std::vector<CellGeometry<Dim>> geometry;
  Space<Dim> space;
  std::vector<const Material*> materials;
  std::vector<CellRun> runs;
  std::vector<std::uint64_t> ids;  ///< per cell: a hash that is the same in every mesh that has the cell
};

}  // namespace amrc
