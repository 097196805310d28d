#include "physics/stiffness.hpp"

#include <bit>

namespace amrc {

std::runtime_error singular_stiffness() {
  return std::runtime_error(
      "the stiffness is singular: a part of the body is not held. If a crack has cut it loose, raise "
      "model.residual_stiffness");
}

template <std::size_t Dim>
Stiffness<Dim>::Stiffness(const Body<Dim>& body, std::span<const std::uint8_t> fixed, std::vector<int> cells)
    : body_(body), fixed_(fixed), cells_(std::move(cells)), degradations_(body.cell_count()), stamps_(cells_.size()) {
  nodes_.reserve(cells_.size() * (Dim + 1));
  for (const int cell : cells_) {
    for (const int node : body.mesh.cells[cell]) nodes_.push_back(node);
    if (touches<Dim>(body.mesh.cells[cell], fixed)) supported_cells_.push_back(cell);
  }
}

template <std::size_t Dim>
Sparsity Stiffness<Dim>::sparsity() const {
  return {.block = Dim,
          .nodes_per_cell = Dim + 1,
          .cells = cells_,
          .nodes = nodes_,
          .codes = body_.mesh.codes,
          .fixed = fixed_,
          .coordinates = {reinterpret_cast<const double*>(body_.mesh.points.data()), fixed_.size()}};
}

template <std::size_t Dim>
void Stiffness<Dim>::factor(LinearSolver& solver, std::span<const double> v) {
  for (std::size_t i = 0; i < cells_.size(); ++i) {
    const int cell = cells_[i];
    degradations_[cell] = body_.degradation(cell, v);
    stamps_[i] = body_.ids[cell] ^ std::bit_cast<std::uint64_t>(degradations_[cell]);
  }
  const auto write = [&](int cell, std::span<double> matrix) {
    write_stiffness(body_.shapes[cell], body_.material(cell).elasticity, degradations_[cell], matrix);
  };
  if (!solver.factor({write, stamps_})) throw singular_stiffness();
}

template <std::size_t Dim>
void Stiffness<Dim>::lift(std::span<const double> prescribed, std::span<double> forces) const {
  for (const int cell : supported_cells_)
    add_vectors(forces, body_.mesh.cells[cell], -degradations_[cell], body_.forces(cell, prescribed));
}

template class Stiffness<2>;
template class Stiffness<3>;

}  // namespace amrc
