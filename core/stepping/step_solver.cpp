#include "stepping/step_solver.hpp"

#include <fmt/format.h>

#include <utility>

#include "fem/integrals.hpp"
#include "linear/dense.hpp"

namespace amrc {

template <std::size_t Dim>
StepSolver<Dim>::StepSolver(const Problem<Dim>& problem, const Communicator& comm, Stopwatch& stopwatch)
    : spec_(problem.spec), stopwatch_(stopwatch), remesher_(problem, comm), state_(problem, remesher_.first_mesh()) {}

/// Under a prescribed force, a piece that has broken loose hangs on the residual stiffness, and sweeps would never end.
template <std::size_t Dim>
double StepSolver<Dim>::absurd_displacement() const {
  const double largest = max_norm(state_.stage->body.mesh.halo, state_.fields.u);
  if (largest == 0 || spec_.model.dynamic) return std::numeric_limits<double>::infinity();
  return std::max(state_.stage->body.problem.extent, 1000 * largest);
}

template <std::size_t Dim>
void StepSolver<Dim>::forget_mesh() {
  conduction_.reset();
  survey_.reset();
  sweeper_.forget_mesh();
  v_rate_.clear();
}

template <std::size_t Dim>
void StepSolver<Dim>::restore(State<Dim> state) {
  forget_mesh();
  state_ = std::move(state);
  bounds_ = state_.stage->conditions.bounds(state_.time, state_.previous_v);
}

template <std::size_t Dim>
typename StepSolver<Dim>::Habits StepSolver<Dim>::habits() const {
  return {duration_, sweeper_.patch() ? std::optional(sweeper_.patch()->zones) : std::nullopt, remesher_.recent};
}

template <std::size_t Dim>
void StepSolver<Dim>::resume(State<Dim> state, Habits habits) {
  restore(std::move(state));
  set_duration(habits.duration);
  remesher_.recent = std::move(habits.recently_active);
  if (habits.patch) sweeper_.resume_patch(std::move(*habits.patch));
}

template <std::size_t Dim>
void StepSolver<Dim>::set_duration(double duration) {
  duration_ = duration;
  if (spec_.model.dynamic) sweeper_.set_mass_factor(Hht(spec_.time.alpha, duration).mass_factor());
}

template <std::size_t Dim>
void StepSolver<Dim>::apply_conditions() {
  const Stage<Dim>& stage = *state_.stage;
  if (const std::optional<Heat>& heat = stage.body.problem.heat) {
    stopwatch_.enter(Phase::heat);
    if (!conduction_) conduction_ = std::make_unique<Conduction<Dim>>(stage.body, stage.conditions, *heat);
    state_.heat_to(conduction_->solve(state_.previous_temperature, state_.time, duration_));
    stopwatch_.enter(Phase::adaptivity);
  }
  loading_ = stage.conditions.loading(state_.time);
  if (spec_.model.dynamic) {
    const Hht method(spec_.time.alpha, duration_);
    loading_.force = stage.conditions.loading(state_.time - method.delay()).force;
    method.add_inertia(state_.motion, loading_);
  }
  bounds_ = stage.conditions.bounds(state_.time, state_.previous_v);
  const std::vector<double> before = state_.fields.v;
  bounds_.clip(state_.fields.v);
  if (stage.body.mesh.comm().any(state_.fields.v != before)) sweeper_.forget_patch();
}

template <std::size_t Dim>
Indicator<Dim> StepSolver<Dim>::evaluate_indicator() {
  const Body<Dim>& body = state_.stage->body;
  if (!survey_) survey_ = std::make_unique<PhaseField<Dim>>(body);
  survey_->release_switches();
  survey_->load(state_.fields);
  return {body, survey_->drives(), state_.fields.v, bounds_};
}

/// After a converged step. A patch has just been checked, so the survey is up to date.
template <std::size_t Dim>
Indicator<Dim> StepSolver<Dim>::final_indicator() {
  return sweeper_.patch() && survey_ ? Indicator<Dim>{state_.stage->body, survey_->drives(), state_.fields.v, bounds_}
                                     : evaluate_indicator();
}

template <std::size_t Dim>
Hotspots<Dim> StepSolver<Dim>::find_hotspots(const Indicator<Dim>& indicator) {
  return {indicator, survey_->drift(bounds_, state_.fields.v)};
}

template <std::size_t Dim>
std::vector<double> StepSolver<Dim>::indicator_values() {
  std::vector<double> values(state_.stage->body.cell_count(), -1);
  if (spec_.model.fracture == Fracture::none) return values;
  const Indicator<Dim> indicator = evaluate_indicator();
  for (std::size_t cell = 0; cell < values.size(); ++cell)
    values[cell] = indicator.value(cell, spec_.adapt.mode != AdaptMode::amr);
  return values;
}

template <std::size_t Dim>
void StepSolver<Dim>::remesh(const Indicator<Dim>& indicator, const StepRequest& request, StepResult& result) {
  Mesh<Dim> mesh = remesher_.next_mesh(indicator, request.adapt);
  result.mesh_cells.push_back(mesh.comm().count(mesh.cells.size()));
  if (result.mesh_cells.back() > request.most_cells)
    throw std::runtime_error(fmt::format(
        "the mesh has grown to {} cells, over the limit of {}. Raise adapt.h_min, or the daemon's --max-cells",
        result.mesh_cells.back(), request.most_cells));
  std::vector<std::uint8_t> broken(indicator.body.cell_count());
  for (std::size_t cell = 0; cell < broken.size(); ++cell) broken[cell] = indicator.is_broken(cell);
  forget_mesh();
  state_.move_to(std::move(mesh), broken);
  if (std::optional<Mesh<Dim>> balanced = remesher_.rebalance(state_.stage->body.mesh))
    state_.migrate_to(std::move(*balanced));
  apply_conditions();
}

template <std::size_t Dim>
void StepSolver<Dim>::choose_domain(const std::optional<Hotspots<Dim>>& thawed, bool may_focus) {
  const auto find = [&] {
    Hotspots<Dim> hotspots = find_hotspots(evaluate_indicator());
    if (thawed) hotspots.include(*thawed);
    return hotspots;
  };
  sweeper_.choose_domain(find, may_focus);
}

template <std::size_t Dim>
bool StepSolver<Dim>::is_window_spent(const AdaptSpec& adapt, double energy_before) {
  const Body<Dim>& body = state_.stage->body;
  const Communicator& comm = body.mesh.comm();
  if (adapt.mode != AdaptMode::amrc || comm.count(body.cell_count()) == std::ssize(body.problem.levels)) return false;
  if (comm.any(!remesher_.recent.empty())) return false;
  const auto anywhere = [&](const auto& holds) {
    std::size_t cell = 0;
    while (cell < body.cell_count() && !holds(cell)) ++cell;
    return comm.any(cell < body.cell_count());
  };
  if (!anywhere([&](std::size_t cell) { return body.mesh.levels[cell] > 0 && !body.is_coarse(cell); })) return false;
  const Indicator<Dim> indicator = final_indicator();
  if (anywhere([&](std::size_t cell) { return indicator.is_active(cell, adapt); })) return false;
  if (!anywhere([&](std::size_t cell) { return body.moments(cell, state_.fields.v).of_v() < 1; })) return true;
  // A tip that is merely unloaded keeps its window: coarsening would blunt it. A crack that has just grown, and left
  // nothing active, has run out of the body.
  return state_.fracture_energy() - energy_before >
             1e-3 * std::max(energy_before, energy_before - state_.energy_offset) &&
         anywhere([&](std::size_t cell) { return indicator.is_broken(cell); });
}

template <std::size_t Dim>
StepResult StepSolver<Dim>::solve(StepRequest request) {
  // Steps that differ by rounding alone share their matrices.
  if (std::abs(request.duration - duration_) > 1e-9 * duration_) set_duration(request.duration);
  state_.time = request.time;
  StepResult result;
  converge(request, result);
  stopwatch_.enter(Phase::adaptivity);
  const bool has_sweeps_left =
      result.outcome.reason == Outcome::Reason::converged && result.outcome.sweeps < spec_.solver.max_iterations;
  if (has_sweeps_left && is_window_spent(request.adapt, request.fracture_energy)) {
    request.remesh_first = true;
    converge(request, result);
  }
  return result;
}

template <std::size_t Dim>
void StepSolver<Dim>::accept(const AdaptSpec& adapt) {
  if (spec_.model.dynamic) Hht(spec_.time.alpha, duration_).finish(state_.fields.u, state_.motion);
  if (sweeper_.is_short() && spec_.solver.acceleration == Acceleration::krylov) {
    v_rate_.resize(state_.fields.v.size());
    std::ranges::transform(state_.fields.v, state_.previous_v, v_rate_.begin(),
                           [&](double now, double before) { return (now - before) / duration_; });
  }
  if ((spec_.model.dynamic || spec_.model.fatigue) && (adapt.mode == AdaptMode::amrc || adapt.mode == AdaptMode::amr))
    remesher_.remember(final_indicator(), adapt, state_.time - state_.fatigue.cycles.skipped);
}

template <std::size_t Dim>
void StepSolver<Dim>::converge(const StepRequest& request, StepResult& result) {
  using enum Outcome::Reason;
  stopwatch_.enter(Phase::adaptivity);
  Outcome& outcome = result.outcome;
  remesher_.start_step();
  state_.previous_v = state_.fields.v;
  if (const std::vector<double> rate = std::exchange(v_rate_, {}); !rate.empty())
    add_scaled(state_.fields.v, duration_, rate);
  apply_conditions();
  if (request.remesh_first) remesh(evaluate_indicator(), request, result);

  Allowance allowance{.fracture_energy = request.most_fracture_energy};
  bool new_domain = !sweeper_.patch();
  bool may_focus = false;               // on the cracks that run
  std::optional<Hotspots<Dim>> thawed;  // what the checks of this step have found outside earlier patches
  while (true) {
    if (new_domain) choose_domain(thawed, may_focus);
    if (std::isinf(allowance.displacement)) allowance.displacement = absurd_displacement();
    allowance.sweeps = spec_.solver.max_iterations - outcome.sweeps;
    const Outcome run = sweeper_.run(loading_, bounds_, request.adapt, allowance);
    outcome = {run.reason, outcome.sweeps + run.sweeps};
    if (run.reason != left_domain && !(run.reason == converged && sweeper_.patch())) return;

    stopwatch_.enter(Phase::adaptivity);
    const Indicator<Dim> indicator = evaluate_indicator();
    const bool remesh_due = Remesher<Dim>::is_due(indicator, request.adapt);
    if (!remesh_due && run.reason == converged) {
      Hotspots<Dim> hotspots = find_hotspots(indicator);
      if (!hotspots.thaw(indicator.body.mesh, sweeper_.patch()->frozen)) return;
      if (thawed) hotspots.include(*thawed);
      thawed = std::move(hotspots);
    }
    outcome.reason = out_of_sweeps;
    if (outcome.sweeps >= spec_.solver.max_iterations) return;
    if (remesh_due) {
      remesh(indicator, request, result);
      thawed.reset();
    }
    new_domain = true;
    may_focus = run.reason == left_domain && (remesh_due || run.sweeps > 1);
  }
}

template class StepSolver<2>;
template class StepSolver<3>;

}  // namespace amrc
