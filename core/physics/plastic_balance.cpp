#include "physics/plastic_balance.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>
#include <variant>

#include "fem/yielding_springs.hpp"
#include "physics/equilibrium.hpp"

namespace amrc {
namespace {

/// Writes into the first rows and columns of a matrix of that width.
template <std::size_t Dim>
void write_moduli(const CellGeometry<Dim>& geometry, const Moduli<Dim>& moduli, std::size_t width,
                  std::span<double> matrix) {
  for (std::size_t b = 0; b <= Dim; ++b)
    for (std::size_t k = 0; k < Dim; ++k) {
      Stress<Dim> stress = Dim == 2 && k == 0 ? geometry.hoop[b % 3] * moduli.hoop : Stress<Dim>{};
      for (std::size_t l = 0; l < Dim; ++l) stress.add(geometry.gradients[b][l], moduli.in_plane[k][l]);
      const Corners<Dim> forces = nodal_forces(geometry, stress);
      for (std::size_t a = 0; a <= Dim; ++a) std::ranges::copy(forces[a], &matrix[(b * Dim + k) * width + a * Dim]);
    }
}

template <std::size_t Dim>
Moduli<Dim> elastic_moduli(const Elasticity& law, double degradation) {
  Moduli<Dim> moduli{.hoop = law.stress(Gradient<Dim>{.out_of_plane = Dim == 2 ? degradation : 0})};
  for (std::size_t entry = 0; entry < Dim * Dim; ++entry) {
    Gradient<Dim> change;
    change.tensor[entry / Dim][entry % Dim] = degradation;
    moduli.in_plane[entry / Dim][entry % Dim] = law.stress(change);
  }
  return moduli;
}

}  // namespace

template <std::size_t Dim>
PlasticBalance<Dim>::PlasticBalance(const Body<Dim>& body)
    : body_(body),
      pattern_(body.space.pattern(body.all_cells())),
      evaluated_(body.cell_count()),
      factored_(body.cell_count()),
      secants_(body.cell_count()),
      stamps_(body.cell_count()) {}

template <std::size_t Dim>
typename PlasticBalance<Dim>::Forces PlasticBalance<Dim>::evaluate(const Loading& loading, const Fields& fields) {
  const Space<Dim>& space = body_.space;
  const MaterialPoints<Dim> points(body_, fields);
  Forces forces{space.nodes.halo.own_share(loading.force)};
  for (double& force : forces.unbalanced) force = -force;
  const double core = body_.profile.core_below * body_.profile.core_below;
  for_each_solid(body_, [&]<class Solid>(std::size_t cell, const Solid& solid) {
    const MaterialPoint<Dim> point = points[cell];
    CellState& state = evaluated_[cell] = {point.gradient, point.degradation};
    const Response<Dim> response = [&] {
      if constexpr (std::is_same_v<Solid, Metal>) {
        const MetalResponse<Dim> local(solid, point);
        state.is_yielding = local.map().is_yielding();
        state.has_flowed = local.map().has_flowed();
        state.stress = local.map().stress();
        return local.degraded();
      } else {
        return solid.degraded(point);
      }
    }();
    add_vectors(forces.unbalanced, space.nodes.cells[cell], 1, nodal_forces(space.geometry[cell], response.stress));
    forces.stored += response.energy * body_.geometry[cell].volume;
    if (solid.traits.finite_strain && point.degradation > core && !(LogStrain<Dim>::volume(point.gradient) > 0))
      forces.is_sound = false;
    if (!space.facets) return;
    const YieldingSprings<Dim> springs(body_, cell, fields, fields.u());
    forces.stored += springs.add_forces(forces.unbalanced);
    state.is_yielding = state.is_yielding || springs.is_yielding();
    state.has_flowed = state.has_flowed || springs.has_flowed();
    state.pulls = springs.pulls();
  });
  add_bearing_forces<Dim>(loading.bearings, fields.u(), -1, forces.unbalanced);
  forces.stored = body_.mesh.comm().sum(forces.stored);
  forces.is_sound = !body_.mesh.comm().any(!forces.is_sound) && std::isfinite(forces.stored);
  return forces;
}

template <std::size_t Dim>
bool PlasticBalance<Dim>::serves(const CellState& then, const CellState& now) const {
  if (then.is_yielding || now.is_yielding) return false;
  if (std::abs(now.degradation - then.degradation) > stale_tolerance * now.degradation) return false;
  const Gradient<Dim> change = Gradient<Dim>(now.gradient).add(-1, then.gradient);
  return !body_.problem.solid.finite_strain || contract(change, change) < stale_tolerance * stale_tolerance;
}

template <std::size_t Dim>
void PlasticBalance<Dim>::write(const Fields& fields, const MaterialPoint<Dim>& point, std::size_t cell,
                                std::span<double> matrix) const {
  std::ranges::fill(matrix, 0.0);
  const CellGeometry<Dim>& geometry = body_.space.geometry[cell];
  const std::size_t width = pattern_.nodes_per_cell * Dim;
  const Material& material = body_.material(cell);
  const Secants secants = choice_.may_flow || evaluated_[cell].has_flowed ? secants_[cell] : Secants{1, 1};
  if (const auto* metal = std::get_if<Metal>(&material.solid)) {
    write_moduli(geometry, MetalResponse<Dim>(*metal, point).moduli(secants.cell, choice_.stiffening), width, matrix);
  } else if (const auto* rubber = std::get_if<Rubber>(&material.solid)) {
    const Stress<Dim> stress = rubber->energy_slope(point);
    write_finite_tangent(geometry, DegradedDeformation<Dim>(rubber->law, point.gradient, point.degradation),
                         {.laplacian = choice_.stiffening * std::sqrt(contract(stress, stress)) / rubber->law.mu},
                         width, matrix);
  } else {
    write_moduli(geometry, elastic_moduli<Dim>(material.elasticity, point.degradation), width, matrix);
  }
  if (body_.space.facets) YieldingSprings<Dim>(body_, cell, fields, fields.u()).add_tangent(secants.springs, matrix);
}

/// A stale matrix is written at the present state if its front is computed again, which only brings it closer.
template <std::size_t Dim>
bool PlasticBalance<Dim>::factor(LinearSolver& solver, const Fields& fields, TangentChoice choice) {
  const bool renews_all = std::exchange(choice_, choice).stiffening != choice.stiffening;
  ++renewals_;
  for (std::size_t cell = 0; cell < stamps_.size(); ++cell) {
    if (!renews_all && serves(factored_[cell], evaluated_[cell])) continue;
    factored_[cell] = evaluated_[cell];
    stamps_[cell] = mix(body_.ids[cell], renewals_);
  }
  const MaterialPoints<Dim> points(body_, fields);
  return solver.factor(
      {[&](int cell, std::span<double> matrix) { write(fields, points[cell], cell, matrix); }, stamps_});
}

template <std::size_t Dim>
void PlasticBalance<Dim>::stiffen_reversed() {
  const auto raise = [](double& secant, double kept, double whole) {
    if (whole > 0) secant = std::clamp((1 - kept / whole) / 2, secant, 1.0);
  };
  for (std::size_t cell = 0; cell < secants_.size(); ++cell) {
    const CellState& then = factored_[cell];
    const CellState& now = evaluated_[cell];
    if (!then.is_yielding) continue;
    const Stress<Dim> deviator = Stress<Dim>(then.stress).add(-then.stress.i1() / 3, unit_tensor<Dim>());
    raise(secants_[cell].cell, contract(now.stress, deviator), contract(deviator, deviator));
    for (std::size_t facet = 0; facet <= Dim; ++facet)
      raise(secants_[cell].springs, dot(now.pulls[facet], then.pulls[facet]),
            dot(then.pulls[facet], then.pulls[facet]));
  }
}

template <std::size_t Dim>
void PlasticBalance<Dim>::soften() {
  constexpr double decay = 0.25;  // any slower, and it would hold up the last, quadratic steps
  for (Secants& secants : secants_) secants = {decay * secants.cell, decay * secants.springs};
}

template <std::size_t Dim>
void PlasticBalance<Dim>::subtract(const Fields& fields, std::span<const double> change,
                                   std::span<double> forces) const {
  const MaterialPoints<Dim> points(body_, fields);
  const std::size_t width = pattern_.nodes_per_cell * Dim;
  std::vector<double> matrix(width * width);
  std::vector<double> local(width);
  for (std::size_t cell = 0; cell < body_.cell_count(); ++cell) {
    const auto unknown = [&](std::size_t i) {
      return pattern_.nodes[cell * pattern_.nodes_per_cell + i / Dim] * Dim + i % Dim;
    };
    for (std::size_t i = 0; i < width; ++i) local[i] = change[unknown(i)];
    if (std::ranges::all_of(local, [](double entry) { return entry == 0; })) continue;
    write(fields, points[cell], cell, matrix);
    for (std::size_t i = 0; i < width; ++i)
      forces[unknown(i)] -= std::transform_reduce(local.begin(), local.end(), &matrix[i * width], 0.0);
  }
}

template <std::size_t Dim>
bool PlasticBalance<Dim>::is_poised() const {
  return body_.mesh.comm().any(
      std::ranges::any_of(evaluated_, [](const CellState& each) { return each.is_yielding && !each.has_flowed; }));
}

template <std::size_t Dim>
bool PlasticBalance<Dim>::unloads(const Fields& fields, std::span<const double> change) const {
  const MaterialPoints<Dim> points(body_, fields);
  double loading = 0;
  for (std::size_t cell = 0; cell < body_.cell_count(); ++cell) {
    const auto* metal = std::get_if<Metal>(&body_.material(cell).solid);
    if (metal == nullptr || !evaluated_[cell].is_yielding || evaluated_[cell].has_flowed) continue;
    const MaterialPoint<Dim> point = points[cell];
    const Stress<Dim> relative = metal->energy_slope(point).add(-1, PlasticState<Dim>::read(point.history).back_stress);
    loading += point.degradation * body_.geometry[cell].volume * contract(relative, body_.space.gradient(cell, change));
  }
  return body_.mesh.comm().sum(loading) < 0;
}

template class PlasticBalance<2>;
template class PlasticBalance<3>;

}  // namespace amrc
