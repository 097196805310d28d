#include "physics/phase_field.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "fem/response.hpp"

namespace amrc {

template <std::size_t Dim>
PhaseField<Dim>::PhaseField(const Body<Dim>& body)
    : body_(body), drives_(body.cell_count()), switched_on_(body.cell_count()), flips_(body.cell_count()) {}

template <std::size_t Dim>
void PhaseField<Dim>::release_switches() {
  std::ranges::fill(flips_, 0);
  loaded_ = false;
}

template <std::size_t Dim>
[[gnu::flatten]] void PhaseField<Dim>::load(const Fields& fields) {
  constexpr int most_flips = 3;
  for (std::size_t cell = 0; cell < drives_.size(); ++cell) {
    const Strained<Dim> state = driving_state(body_, cell, fields);
    const FractureLaw& law = body_.material(cell).fracture;
    const bool on = law.energy_drives(state.stress);
    if (loaded_ && flips_[cell] < most_flips && on != (switched_on_[cell] != 0)) ++flips_[cell];
    switched_on_[cell] = on || flips_[cell] == most_flips;
    drives_[cell] = law.drive(state.stress, state.energy, switched_on_[cell] != 0);
    if (!fields.toughness.empty()) drives_[cell].toughness = fields.toughness[cell];
  }
  loaded_ = true;
}

template <std::size_t Dim>
[[gnu::flatten]] void PhaseField<Dim>::assemble_residual(std::span<const double> v) {
  residual_.assign(v.size(), 0);
  stiffness_.assign(v.size(), 0);
  for (std::size_t index = 0; index < drives_.size(); ++index) {
    const PhaseCell<Dim> local = cell(index, v);
    const Vector<Dim + 1> residual = local.residual();
    // Across the profile's half-width of 2 eps, diffusion answers a uniform source f with a change of f / (4 R).
    const double stiffness =
        local.shape.volume * Moments<Dim>::first * (4 * local.drive.toughness * local.law.resistance + local.linear());
    for (std::size_t a = 0; a <= Dim; ++a) {
      residual_[body_.mesh.cells[index][a]] += residual[a];
      stiffness_[body_.mesh.cells[index][a]] += stiffness;
    }
  }
  body_.mesh.halo.sum(residual_);
  body_.mesh.halo.sum(stiffness_);
}

template <std::size_t Dim>
std::vector<double> PhaseField<Dim>::drift(const Bounds& bounds, const std::vector<double>& v) {
  assemble_residual(v);
  std::vector<double> change(v.size());
  for (std::size_t node = 0; node < v.size(); ++node)
    change[node] =
        std::clamp(-residual_[node] / stiffness_[node], bounds.lower[node] - v[node], bounds.upper[node] - v[node]);
  return change;
}

template <std::size_t Dim>
void PhaseField<Dim>::select_unknowns(const std::vector<std::uint8_t>& bound) {
  const Halo& halo = body_.mesh.halo;
  if (!solver_) solver_ = make_solver(halo, body_.solvers().for_phase_field(halo.comm.size()));
  bound_ = bound;
  std::vector<int> cells;
  std::vector<int> nodes;
  for (int index = 0; index < static_cast<int>(drives_.size()); ++index) {
    if (std::ranges::min(at_nodes(bound, body_.mesh.cells[index])) != 0) continue;
    cells.push_back(index);
    for (const int node : body_.mesh.cells[index]) nodes.push_back(node);
  }
  solver_->analyse(
      {.nodes_per_cell = Dim + 1, .cells = cells, .nodes = nodes, .codes = body_.mesh.codes, .fixed = bound});
}

template <std::size_t Dim>
bool PhaseField<Dim>::factor(std::span<const double> v, bool convex) {
  return solver_->factor({.write = [&](int index, std::span<double> matrix) {
    PhaseCell<Dim> local = cell(index, v);
    if (convex)
      local.drive = {local.drive.elastic + 1e-3 * local.drive.toughness * local.law.resistance,
                     std::max(local.drive.strength, 0.0), local.drive.toughness};
    local.write_tangent(matrix);
  }});
}

template <std::size_t Dim>
std::vector<double> PhaseField<Dim>::newton_step(const std::vector<std::uint8_t>& bound, std::span<const double> v,
                                                 bool refresh) {
  // The equation is nearly linear, so an old tangent serves while the same nodes are free.
  const bool other_nodes = body_.mesh.comm().any(bound != bound_);
  if (other_nodes) select_unknowns(bound);
  std::vector<double> step = residual_;
  if ((!(other_nodes || refresh) || factor(v, false)) && solver_->solve(step, Accuracy::step)) return step;
  // A negative strength term can make the tangent indefinite. Without it, the step still leads downhill.
  step = residual_;
  if (factor(v, true) && solver_->solve(step, Accuracy::step)) return step;
  throw std::runtime_error("the phase field's equation cannot be solved; the loads may be far too large");
}

template <std::size_t Dim>
bool PhaseField<Dim>::solve(const Bounds& bounds, double tolerance, std::vector<double>& v) {
  constexpr int most_iterations = 100;
  constexpr int undamped_iterations = 30;
  const Communicator& comm = body_.mesh.comm();
  std::vector<std::uint8_t> bound(v.size());
  double moved = 0;
  for (int iteration = 0; iteration < most_iterations; ++iteration) {
    const std::vector<double> wanted = drift(bounds, v);
    double error = 0;
    for (std::size_t node = 0; node < v.size(); ++node) {
      bound[node] = wanted[node] == 0 && (v[node] == bounds.lower[node] || v[node] == bounds.upper[node]);
      error = std::max(error, std::abs(wanted[node]));
    }
    error = comm.max(error);
    if (error <= std::max(1e-3 * moved, iteration == 0 ? 0 : 1e-2 * tolerance)) return true;
    const std::vector<double> step = newton_step(bound, v, iteration % 4 == 0);
    const double damping = iteration < undamped_iterations ? 1 : 0.5;
    for (std::size_t node = 0; node < v.size(); ++node) {
      const double next = std::clamp(v[node] - damping * step[node], bounds.lower[node], bounds.upper[node]);
      moved = std::max(moved, std::abs(next - std::exchange(v[node], next)));
    }
    moved = comm.max(moved);
  }
  return false;
}

template <std::size_t Dim>
void PhaseField<Dim>::respond(std::span<double> residual) {
  body_.mesh.halo.sum(residual);
  solver_->solve(residual, Accuracy::rough);
}

template class PhaseField<2>;
template class PhaseField<3>;

}  // namespace amrc
