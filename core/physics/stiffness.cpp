#include "physics/stiffness.hpp"

#include <bit>

namespace amrc {

SingularStiffness::SingularStiffness()
    : std::runtime_error(
          "the stiffness is singular: a part of the body is not held. If a crack has cut it loose, raise "
          "model.residual_stiffness") {}

template <std::size_t Dim>
Stiffness<Dim>::Stiffness(const Body<Dim>& body, std::span<const std::uint8_t> fixed, std::vector<int> cells,
                          double tolerated)
    : body_(body),
      fixed_(fixed),
      tolerated_(tolerated),
      cells_(std::move(cells)),
      weights_(body.cell_count()),
      factored_(body.cell_count()),
      stamps_(cells_.size()) {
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
bool Stiffness<Dim>::factor(LinearSolver& solver, std::span<const double> v, double mass_factor,
                            const Contact<Dim>* contact) {
  // Once some factors must be renewed, they take in the cells that would soon follow.
  double tolerated = tolerated_;
  for (const int cell : cells_) {
    weights_[cell] = CellWeights::of(body_, cell, v, mass_factor);
    if (weights_[cell].is_off(factored_[cell], tolerated_)) tolerated = tolerated_ / 3;
  }
  lagging_.clear();
  for (std::size_t i = 0; i < cells_.size(); ++i) {
    const int cell = cells_[i];
    CellWeights& factored = factored_[cell];
    if (weights_[cell].is_off(factored, tolerated)) factored = weights_[cell];
    if (weights_[cell].is_off(factored, 0)) lagging_.push_back(cell);
    stamps_[i] = body_.ids[cell] ^ std::bit_cast<std::uint64_t>(factored.degradation);
    if (contact) stamps_[i] += contact->stamp(cell);
    if (mass_factor > 0) stamps_[i] = mix(stamps_[i], std::bit_cast<std::uint64_t>(factored.mass));
  }
  const auto write = [&](int cell, std::span<double> matrix) {
    factored_[cell].write(body_, cell, matrix);
    if (contact) contact->add_stiffness(cell, matrix);
  };
  return solver.factor({write, stamps_});
}

template <std::size_t Dim>
void Stiffness<Dim>::add_lag(std::span<const double> free_u, std::span<double> forces) const {
  for (const int cell : lagging_) (weights_[cell] - factored_[cell]).subtract(body_, cell, free_u, free_u, forces);
}

template <std::size_t Dim>
void Stiffness<Dim>::add_loads(const Loading& loading, std::span<const double> thermal_strain,
                               std::span<double> forces) const {
  for (const int cell : supported_cells_)
    weights_[cell].subtract(body_, cell, loading.displacement, loading.displacement, forces);
  if (const Inertia& inertia = loading.inertia; inertia.factor > 0)
    for (const int cell : cells_)
      CellWeights{weights_[cell].degradation, -weights_[cell].mass}.subtract(body_, cell, inertia.lag,
                                                                             inertia.predicted, forces);
  if (!thermal_strain.empty())
    for (const int cell : cells_)
      weights_[cell].add_expansion(body_, cell, thermal_strain[cell] * loading.inertia.load_factor, forces);
}

template class Stiffness<2>;
template class Stiffness<3>;

}  // namespace amrc
