#pragma once

#include <span>

#include "fem/finite_cell.hpp"

namespace amrc {

/// What a cell's stiffness and mass matrices are multiplied by, at small strain.
struct CellWeights {
  double degradation = 0;
  double mass = 0;

  template <std::size_t Dim>
  static CellWeights of(const Body<Dim>& body, std::size_t cell, std::span<const double> v, double mass_factor) {
    return {body.degradation(cell, v), mass_factor > 0 ? mass_factor * body.mass(cell, v) : 0};
  }

  CellWeights operator-(const CellWeights& other) const { return {degradation - other.degradation, mass - other.mass}; }

  /// Whether `other` differs by more than a relative tolerance.
  [[nodiscard]] bool is_off(const CellWeights& other, double tolerance) const {
    return std::abs(other.degradation - degradation) > tolerance * degradation ||
           std::abs(other.mass - mass) > tolerance * mass;
  }

  template <std::size_t Dim>
  void write(const Body<Dim>& body, std::size_t cell, std::span<double> matrix) const {
    if (body.space.facets) return write_with_springs(body, cell, matrix);
    write_stiffness(body.geometry[cell], body.material(cell).elasticity, degradation, matrix);
    if (mass != 0) add_mass<Dim>(mass, matrix);
  }

  /// Subtracts the stiffness times `straining` and the mass times `moving` from `forces`.
  template <std::size_t Dim>
  [[gnu::flatten]] void subtract(const Body<Dim>& body, std::size_t cell, std::span<const double> straining,
                                 std::span<const double> moving, std::span<double> forces) const {
    const Cell<Dim>& nodes = body.space.nodes.cells[cell];
    Corners<Dim> sum = mass != 0 ? mass_times<Dim>(mass, vectors_at<Dim>(moving, nodes)) : Corners<Dim>{};
    const Corners<Dim> elastic = body.forces(cell, straining);
    for (std::size_t a = 0; a <= Dim; ++a) sum[a] += degradation * elastic[a];
    add_vectors(forces, nodes, -1, sum);
  }

  /// Adds the forces of an isotropic eigenstrain.
  template <std::size_t Dim>
  void add_expansion(const Body<Dim>& body, std::size_t cell, double strain, std::span<double> forces) const {
    const Elasticity& law = body.material(cell).elasticity;
    add_vectors(forces, body.space.nodes.cells[cell], degradation * strain,
                nodal_forces(body.space.geometry[cell], law.stress(law.identity<Dim>())));
  }

 private:
  /// For the Crouzeix-Raviart element, whose matrix is over a cell's facets and then its vertices.
  template <std::size_t Dim>
  [[gnu::noinline]] void write_with_springs(const Body<Dim>& body, std::size_t cell, std::span<double> matrix) const {
    constexpr std::size_t width = (Dim + 1) * Dim;
    std::array<double, width * width> elastic{};
    write_stiffness(body.space.geometry[cell], body.material(cell).elasticity, degradation, elastic);
    std::ranges::fill(matrix, 0.0);
    for (std::size_t row = 0; row < width; ++row) std::copy_n(&elastic[row * width], width, &matrix[row * 2 * width]);
    Springs<Dim>(body, cell).add_tangent(matrix);
  }
};

}  // namespace amrc
