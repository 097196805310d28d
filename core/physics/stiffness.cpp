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
void Stiffness<Dim>::factor(LinearSolver& solver, std::span<const double> v, double mass_factor,
                            const Contact<Dim>* contact) {
  masses_.resize(mass_factor > 0 ? body_.cell_count() : 0);
  for (std::size_t i = 0; i < cells_.size(); ++i) {
    const int cell = cells_[i];
    degradations_[cell] = body_.degradation(cell, v);
    stamps_[i] = body_.ids[cell] ^ std::bit_cast<std::uint64_t>(degradations_[cell]);
    if (contact) stamps_[i] += contact->stamp(cell);
    if (masses_.empty()) continue;
    masses_[cell] = mass_factor * body_.mass(cell, v);
    stamps_[i] = mix(stamps_[i], std::bit_cast<std::uint64_t>(masses_[cell]));
  }
  const auto write = [&](int cell, std::span<double> matrix) {
    write_stiffness(body_.shapes[cell], body_.material(cell).elasticity, degradations_[cell], matrix);
    if (!masses_.empty()) add_mass<Dim>(masses_[cell], matrix);
    if (contact) contact->add_stiffness(cell, matrix);
  };
  if (!solver.factor({write, stamps_})) throw singular_stiffness();
}

template <std::size_t Dim>
void Stiffness<Dim>::add_loads(const Loading& loading, std::span<const double> thermal_strain,
                               std::span<double> forces) const {
  const auto add_momentum = [&](int cell, double sign, std::span<const double> u) {
    const Cell<Dim>& nodes = body_.mesh.cells[cell];
    add_vectors(forces, nodes, sign, mass_times<Dim>(masses_[cell], vectors_at<Dim>(u, nodes)));
  };
  for (const int cell : supported_cells_) {
    add_vectors(forces, body_.mesh.cells[cell], -degradations_[cell], body_.forces(cell, loading.displacement));
    if (!masses_.empty()) add_momentum(cell, -1, loading.displacement);
  }
  if (!masses_.empty())
    for (const int cell : cells_) {
      add_vectors(forces, body_.mesh.cells[cell], -degradations_[cell], body_.forces(cell, loading.inertia.lag));
      add_momentum(cell, 1, loading.inertia.predicted);
    }
  if (!thermal_strain.empty())
    for (const int cell : cells_) {
      const Elasticity& law = body_.material(cell).elasticity;
      add_vectors(forces, body_.mesh.cells[cell],
                  degradations_[cell] * thermal_strain[cell] * loading.inertia.load_factor,
                  nodal_forces(body_.shapes[cell], law.stress(law.identity<Dim>())));
    }
}

template class Stiffness<2>;
template class Stiffness<3>;

}  // namespace amrc
