#include "physics/stiffness.hpp"

#include <bit>
#include <utility>
#include "linear/dense.hpp"

namespace amrc {

SingularStiffness::SingularStiffness()
    : SharedFailure(
          "the stiffness is singular: a part of the body is not held. If a crack has cut it loose, raise "
          "model.residual_stiffness") {}

template <std::size_t Dim>
Stiffness<Dim>::Stiffness(const Body<Dim>& body, std::vector<int> cells, double tolerance)
    : body_(body),
      tolerance_(tolerance),
      pattern_(body.space.pattern(std::move(cells))),
      weights_(body.cell_count()),
      factored_(body.cell_count()),
      stamps_(pattern_.cells.size()) {
  for (const int cell : pattern_.cells)
    if (touches<Dim>(body.mesh.cells[cell], body.space.fixed) ||
        touches<Dim>(body.space.nodes.cells[cell], body.space.fixed))
      supported_cells_.push_back(cell);
}

template <std::size_t Dim>
bool Stiffness<Dim>::factor(LinearSolver& solver, std::span<const double> v, double mass_factor,
                            const ExtraMatrices& extra) {
  expects(v.size() == body_.node_count() && (mass_factor == 0 || !body_.space.facets));
  // Once some factors must be renewed, the cells that would soon follow are renewed with them.
  constexpr double renewal_margin = 3;
  double tolerance = tolerance_;
  for (const int cell : pattern_.cells) {
    weights_[cell] = CellWeights::of(body_, cell, v, mass_factor);
    if (weights_[cell].is_off(factored_[cell], tolerance_)) tolerance = tolerance_ / renewal_margin;
  }
  stale_cells_.clear();
  for (std::size_t i = 0; i < stamps_.size(); ++i) {
    const int cell = pattern_.cells[i];
    CellWeights& factored = factored_[cell];
    if (weights_[cell].is_off(factored, tolerance)) factored = weights_[cell];
    if (weights_[cell].is_off(factored, 0)) stale_cells_.push_back(cell);
    stamps_[i] = body_.ids[cell] ^ std::bit_cast<std::uint64_t>(factored.degradation);
    if (extra.stamp) stamps_[i] += extra.stamp(cell);
    if (mass_factor > 0) stamps_[i] = mix(stamps_[i], std::bit_cast<std::uint64_t>(factored.mass));
  }
  const auto write = [&](int cell, std::span<double> matrix) {
    factored_[cell].write(body_, cell, matrix);
    if (extra.add) extra.add(cell, matrix);
  };
  return solver.factor({write, stamps_});
}

template <std::size_t Dim>
bool Stiffness<Dim>::update(LinearSolver& solver, std::span<const double> v, double mass_factor, bool exact) {
  expects(v.size() == body_.node_count() && pattern_.cells.size() == body_.cell_count() && !body_.space.facets);
  if (std::exchange(last_mass_factor_, mass_factor) != mass_factor || last_v_.empty()) last_v_.assign(v.size(), -1);
  std::vector<std::uint8_t> moved(v.size());
  for (std::size_t node = 0; node < v.size(); ++node) moved[node] = std::exchange(last_v_[node], v[node]) != v[node];
  const auto has_moved = [&](int cell) { return std::ranges::max(at_nodes(moved, body_.mesh.cells[cell])) != 0; };

  std::vector<int> changed;
  std::ranges::copy_if(stale_cells_, std::back_inserter(changed), std::not_fn(has_moved));
  stale_cells_.clear();
  for (const int cell : pattern_.cells) {
    if (!has_moved(cell)) continue;
    weights_[cell] = CellWeights::of(body_, cell, v, mass_factor);
    if (weights_[cell].is_off(factored_[cell], 0))
      (exact || weights_[cell].is_off(factored_[cell], tolerance_) ? changed : stale_cells_).push_back(cell);
  }
  const bool is_definite = solver.factor({
      .write = [&](int cell, std::span<double> matrix) { weights_[cell].write(body_, cell, matrix); },
      .write_change = [&](int cell,
                          std::span<double> matrix) { (weights_[cell] - factored_[cell]).write(body_, cell, matrix); },
      .changed = changed,
  });
  for (const int cell : changed) factored_[cell] = weights_[cell];
  return is_definite;
}

template <std::size_t Dim>
double Stiffness<Dim>::prescribed_energy(const Loading& loading) const {
  double energy = 0;
  for (const int cell : supported_cells_) {
    const Gradient<Dim> gradient = body_.space.gradient(cell, loading.displacement);
    energy += weights_[cell].degradation * body_.geometry[cell].volume *
              contract(body_.material(cell).elasticity.stress(gradient), gradient);
  }
  return energy;
}

template <std::size_t Dim>
void Stiffness<Dim>::correct_stale_cells(std::span<const double> free_u, std::span<double> forces) const {
  for (const int cell : stale_cells_) (weights_[cell] - factored_[cell]).subtract(body_, cell, free_u, free_u, forces);
}

template <std::size_t Dim>
void Stiffness<Dim>::add_loads(const Loading& loading, std::span<const double> eigenstrain,
                               std::span<double> forces) const {
  for (const int cell : supported_cells_)
    if (vectors_at<Dim>(loading.displacement, body_.space.nodes.cells[cell]) != Corners<Dim>{})
      weights_[cell].subtract(body_, cell, loading.displacement, loading.displacement, forces);
  if (body_.space.facets) {
    std::vector<double> pulls(forces.size(), 0);
    for (const int cell : supported_cells_)
      static_cast<void>(Springs<Dim>(body_, cell).add_forces(loading.displacement, pulls));
    add_scaled(forces, -1, pulls);
  }
  if (const Inertia& inertia = loading.inertia; inertia.factor > 0)
    for (const int cell : pattern_.cells)
      CellWeights{weights_[cell].degradation, -weights_[cell].mass}.subtract(body_, cell, inertia.delayed,
                                                                             inertia.predicted, forces);
  if (!eigenstrain.empty())
    for (const int cell : pattern_.cells)
      weights_[cell].add_expansion(body_, cell, eigenstrain[cell] * loading.inertia.load_factor, forces);
}

template class Stiffness<2>;
template class Stiffness<3>;

}  // namespace amrc
