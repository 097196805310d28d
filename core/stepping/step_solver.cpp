#include "stepping/step_solver.hpp"

#include <fmt/format.h>
#include <bit>
#include <utility>

#include "adapt/contact_spots.hpp"
#include "adapt/elastic_error.hpp"
#include "adapt/plastic_zone.hpp"
#include "parallel/shared_failure.hpp"
#include "stepping/state_transfer.hpp"

namespace amrc {
namespace {

constexpr double same_duration = 1e-9;  // steps that differ by rounding alone share their matrices
constexpr double absurd_growth =
    1000;  // of the largest displacement in one step; a loose piece moves by 1 / eta times more
constexpr double crack_growth = 1e-3;  // of the fracture energy in a step; an unloaded crack changes it by less

/// How many more cells may be divided for the sake of the elastic field or the plastic zone. Within the bound, a solve
/// takes about a minute at most.
template <std::size_t Dim>
double room_to_divide(const State<Dim>& state, std::int64_t most_cells) {
  constexpr double with_metals = Dim == 2 ? 2e5 : 3e4;  // each of Newton's steps factors them
  const double affordable_cells = state.body().problem.solid.plastic ? with_metals : (Dim == 2 ? 1e6 : 6e5);
  constexpr double cells_per_division = Dim == 2 ? 6 : 20;  // with the neighbours that follow
  const double bound = std::min(affordable_cells, static_cast<double>(most_cells) / 2);
  return (bound - static_cast<double>(state.discretisation->total_cells)) / cells_per_division;
}

/// This rank's spots that resolve the contacts or, after that, bring the elastic field towards an accuracy. Collective.
template <std::size_t Dim>
std::vector<Spot<Dim>> elastic_spots(const State<Dim>& state, const ElasticError<Dim>& error, double accuracy,
                                     std::int64_t most_cells) {
  const double room = room_to_divide(state, most_cells);
  if (state.body().problem.surface && room > 0)
    if (std::vector<Spot<Dim>> spots =
            contact_spots(state.body(), state.conditions().seats(), state.instant(), state.fields.u());
        state.body().mesh.comm().any(!spots.empty()))
      return spots;
  return error.spots(accuracy, room);
}

/// Passes a run's sweeps on to the monitor, and keeps the attempt up to date for a checkpoint.
SweepWatch watch_for(Monitor& monitor, const StepRequest& request, Attempt& attempt, std::int64_t cells) {
  const auto note = [&request, &attempt, cells, before = attempt.sweeps](const Outcome& so_far) {
    attempt.sweeps = before + so_far.sweeps;
    if (so_far.change > 0) attempt.change = so_far.change;
    return SweepProgress{request.step, request.time, attempt.rejected_sweeps + attempt.sweeps, attempt.change, cells};
  };
  return {[&monitor, note](const Outcome& so_far) { return monitor.hear(note(so_far)); },
          [&monitor, note](const Outcome& so_far) { return monitor.attend(note(so_far)); }};
}

}  // namespace

template <std::size_t Dim>
StepSolver<Dim>::StepSolver(const Problem<Dim>& problem, const Processes<Dim>& processes, const Communicator& comm,
                            Stopwatch& stopwatch)
    : spec_(problem.spec), processes_(processes), stopwatch_(stopwatch), remesher_(problem, comm) {
  restore(initial_state(problem, processes, remesher_.first_mesh()));
}

template <std::size_t Dim>
void StepSolver<Dim>::replace_workspace() {
  workspace_ = std::make_unique<Workspace<Dim>>(state_, exterior_factors_, stopwatch_);
}

template <std::size_t Dim>
void StepSolver<Dim>::restore(State<Dim> state) {
  replace_workspace();
  state_ = std::move(state);
}

template <std::size_t Dim>
void StepSolver<Dim>::resume(State<Dim> state, SolverMemory<Dim> memory) {
  restore(std::move(state));
  duration_ = memory.duration;
  remesher_.memory = std::move(memory.remesh);
  if (memory.patch) workspace_->resume_patch(std::move(*memory.patch), duration_);
}

template <std::size_t Dim>
Outcome::Reason StepSolver<Dim>::solve(const StepRequest& request, Attempt& attempt, Monitor& monitor) {
  expects(request.duration > 0);
  if (std::abs(request.duration - duration_) > same_duration * duration_) duration_ = request.duration;
  if (!attempt.has_begun) attempt.refines = needs_refinement(request);
  state_.time = request.time;
  const bool divides = !attempt.has_begun && mark_plastic_zone(request);
  begin(request, attempt, request.remesh_first || divides);
  if (attempt.refines && !refine_elastic_field(request, attempt, monitor)) return Outcome::Reason::stopped;
  attempt.refines = false;
  const Outcome::Reason reason = settle(request, attempt, monitor);

  stopwatch_.enter(Phase::adaptivity);
  const bool has_sweeps_left = reason == Outcome::Reason::converged && attempt.sweeps < spec_.solver.max_iterations;
  if (!has_sweeps_left || attempt.drops_window || !is_window_spent(request.fracture_energy)) return reason;
  attempt.drops_window = true;
  attempt.has_begun = false;
  attempt.most_displacement = std::numeric_limits<double>::infinity();
  begin(request, attempt, true);
  return settle(request, attempt, monitor);
}

template <std::size_t Dim>
Outcome::Reason StepSolver<Dim>::settle(const StepRequest& request, Attempt& attempt, Monitor& monitor) {
  while (true) {
    if (const Outcome::Reason reason = converge(request, attempt, monitor); reason != Outcome::Reason::converged)
      return reason;
    if (std::ranges::all_of(processes_, [&](const auto& process) { return process->settles(state_); }))
      return Outcome::Reason::converged;
    if (attempt.sweeps >= spec_.solver.max_iterations) return Outcome::Reason::out_of_sweeps;
    attempt.most_displacement = std::numeric_limits<double>::infinity();
    workspace_->begin_step(processes_, duration_);
  }
}

template <std::size_t Dim>
void StepSolver<Dim>::begin(const StepRequest& request, Attempt& attempt, bool remesh_first) {
  stopwatch_.enter(Phase::adaptivity);
  if (!std::exchange(attempt.has_begun, true)) {
    remesher_.start_step();
    state_.fields[field::previous_v] = state_.fields.v();
    workspace_->guess_v(duration_);
  }
  workspace_->begin_step(processes_, duration_);
  if (remesh_first) remesh(workspace_->evaluate_indicator(), request, attempt);
}

template <std::size_t Dim>
Outcome StepSolver<Dim>::run_sweeps(const StepRequest& request, Attempt& attempt, const SweepWatch& watch) {
  Allowance allowance{.sweeps = spec_.solver.max_iterations - attempt.sweeps,
                      .displacement = attempt.most_displacement};
  if (std::isfinite(request.allowed_growth))
    allowance.fracture_energy = request.fracture_energy + request.allowed_growth - state_.fracture_energy();
  const int before = attempt.sweeps;
  const Outcome run = workspace_->sweep(spec_.adapt, allowance, before > 0, watch);
  attempt.sweeps = before + run.sweeps;
  if (run.change > 0) attempt.change = run.change;
  return run;
}

template <std::size_t Dim>
std::optional<Outcome::Reason> StepSolver<Dim>::check_body(const Outcome& run, const StepRequest& request,
                                                           Attempt& attempt, Domain& domain) {
  using enum Outcome::Reason;
  const bool has_sweeps_left = attempt.sweeps < spec_.solver.max_iterations;
  if (workspace_->drop_wrong_patch()) {
    domain.must_choose = false;  // the whole body's sweeps take over
    if (run.reason != left_domain) return has_sweeps_left ? std::nullopt : std::optional(out_of_sweeps);
  }
  if (run.reason != left_domain && !(run.reason == converged && workspace_->patch())) return run.reason;

  stopwatch_.enter(Phase::adaptivity);
  if (run.reason == left_domain) workspace_->forget_drives();
  const Indicator<Dim> indicator = workspace_->evaluate_indicator();
  const bool remesh_due = Remesher<Dim>::is_due(indicator, spec_.adapt);
  if (!remesh_due && run.reason == converged) {
    Hotspots<Dim> hotspots = workspace_->find_hotspots(indicator);
    if (!hotspots.reach_frozen(indicator.body.mesh, workspace_->patch()->frozen) &&
        workspace_->has_constraints_in_patch())
      return converged;
    if (domain.outside) hotspots.include(*domain.outside);
    domain.outside = std::move(hotspots);
  }
  if (!has_sweeps_left) return out_of_sweeps;
  if (remesh_due) {
    remesh(indicator, request, attempt);
    domain.outside.reset();
  } else if (!state_.body().problem.fluids.empty()) {
    workspace_->begin_step(processes_, duration_);
  }
  domain.false_starts = run.reason == left_domain && run.change == 0 && !remesh_due ? domain.false_starts + 1 : 0;
  domain.must_choose = true;
  domain.may_focus = run.reason == left_domain && (remesh_due || run.sweeps > 1);
  return std::nullopt;
}

template <std::size_t Dim>
Outcome::Reason StepSolver<Dim>::converge(const StepRequest& request, Attempt& attempt, Monitor& monitor) {
  using enum Outcome::Reason;
  constexpr int most_false_starts = 3;  // patches could send the sweeps to each other for ever
  Domain domain{.must_choose = !workspace_->patch()};
  for (bool is_first = attempt.rejected_sweeps == 0 && !attempt.drops_window;; is_first = false) {
    if (domain.false_starts > most_false_starts) {
      workspace_->drop_patch();
    } else if (domain.must_choose) {
      workspace_->choose_domain(domain.outside, domain.may_focus);
    }
    if (std::isinf(attempt.most_displacement)) attempt.most_displacement = absurd_displacement();
    const SweepWatch watch = watch_for(monitor, request, attempt, state_.discretisation->total_cells);
    if (!is_first && !watch.goes_on(state_.body().mesh.comm(), {})) return stopped;
    const Outcome run = run_sweeps(request, attempt, watch);
    if (run.reason == stopped || run.reason == cracked_too_much) return run.reason;
    if (const auto reason = check_body(run, request, attempt, domain)) return *reason;
  }
}

/// The field changes as loads and cracks do, so the last step's is looked at again in steps 2, 4, 8 and so on.
template <std::size_t Dim>
bool StepSolver<Dim>::needs_refinement(const StepRequest& request) const {
  if (!spec_.adapt.refines_elastic_field || !std::has_single_bit(static_cast<std::uint64_t>(request.step)))
    return false;
  if (request.step == 1) return !spec_.control || spec_.control->value;  // by dissipation, its load is not yet known
  constexpr double slack = 1.25;  // so that an error near the bound does not call for a mesh each time
  stopwatch_.enter(Phase::adaptivity);
  const ElasticError<Dim> error(state_.body(), state_.fields, request.fracture_energy);
  return state_.body().mesh.comm().any(
      !elastic_spots(state_, error, slack * spec_.adapt.accuracy.value, request.most_cells).empty());
}

template <std::size_t Dim>
bool StepSolver<Dim>::mark_plastic_zone(const StepRequest& request) {
  if (!spec_.adapt.refines_plastic_zone) return false;
  stopwatch_.enter(Phase::adaptivity);
  const std::vector<Spot<Dim>> spots = plastic_zone_spots(state_.body(), state_.fields, spec_.adapt.accuracy.value,
                                                          room_to_divide(state_, request.most_cells));
  remesher_.memory.spots.insert(remesher_.memory.spots.end(), spots.begin(), spots.end());
  return state_.body().mesh.comm().any(!spots.empty());
}

/// A solve that leads to another mesh counts as a sweep.
template <std::size_t Dim>
bool StepSolver<Dim>::refine_elastic_field(const StepRequest& request, Attempt& attempt, Monitor& monitor) {
  constexpr int most_meshes = 20;  // each halves some cells, and none can be halved this often
  for (int meshes = 0; meshes < most_meshes && workspace_->equilibrate(); ++meshes) {
    stopwatch_.enter(Phase::adaptivity);
    const ElasticError<Dim> error(state_.body(), state_.fields, request.fracture_energy);
    attempt.stiffness_error = error.total();
    const std::vector<Spot<Dim>> spots = elastic_spots(state_, error, spec_.adapt.accuracy.value, request.most_cells);
    if (!state_.body().mesh.comm().any(!spots.empty())) break;
    remesher_.memory.spots.insert(remesher_.memory.spots.end(), spots.begin(), spots.end());
    remesh(workspace_->evaluate_indicator(), request, attempt);
    ++attempt.sweeps;
    const SweepWatch watch = watch_for(monitor, request, attempt, state_.discretisation->total_cells);
    if (!watch.goes_on(state_.body().mesh.comm(), {})) return false;
  }
  return true;
}

template <std::size_t Dim>
void StepSolver<Dim>::remesh(const Indicator<Dim>& indicator, const StepRequest& request, Attempt& attempt) {
  Mesh<Dim> mesh = remesher_.next_mesh(indicator, state_.fields, spec_.adapt);
  const std::int64_t cells = mesh.comm().count(mesh.cells.size());
  if (cells > request.most_cells)
    throw SharedFailure(fmt::format(
        "the mesh has grown to {} cells, over the limit of {}. Raise adapt.h_min, or the daemon's --max-cells", cells,
        request.most_cells));
  attempt.mesh_cells.push_back(cells);
  std::vector<std::uint8_t> broken(indicator.body.cell_count());
  for (std::size_t cell = 0; cell < broken.size(); ++cell) broken[cell] = indicator.is_broken(cell);

  replace_workspace();  // first, so that the old factors make room for the new mesh
  state_ = transfer_state(state_, processes_, std::move(mesh), broken);
  if (std::optional<Mesh<Dim>> balanced = remesher_.rebalance(state_.body().mesh))
    state_ = migrate_state(state_, processes_, std::move(*balanced));
  workspace_->begin_step(processes_, duration_);
}

/// Whether the fine window is no longer needed.
template <std::size_t Dim>
bool StepSolver<Dim>::is_window_spent(double energy_before) {
  const Body<Dim>& body = state_.body();
  const Communicator& comm = body.mesh.comm();
  if (spec_.adapt.mode != AdaptMode::amrc || state_.discretisation->total_cells == std::ssize(body.problem.levels))
    return false;
  if (remesher_.memory.has_only_spots || comm.any(!remesher_.memory.recent.empty())) return false;
  const auto anywhere = [&](const auto& holds) {
    std::size_t cell = 0;
    while (cell < body.cell_count() && !holds(cell)) ++cell;
    return comm.any(cell < body.cell_count());
  };
  if (!anywhere([&](std::size_t cell) { return body.mesh.levels[cell] > 0 && !body.is_coarse(cell); })) return false;
  const Indicator<Dim> indicator = workspace_->final_indicator();
  if (anywhere([&](std::size_t cell) { return indicator.is_active(cell, spec_.adapt); })) return false;
  if (!anywhere([&](std::size_t cell) { return body.moments(cell, state_.fields.v()).of_v() < 1; })) return true;
  // A tip that is merely unloaded keeps its window: coarsening would blunt it. A crack that has just grown, and left
  // nothing active, has run out of the body.
  return state_.fracture_energy() - energy_before >
             crack_growth * std::max(energy_before, energy_before - state_.energy_offset) &&
         anywhere([&](std::size_t cell) { return indicator.is_broken(cell); });
}

/// Under a prescribed force, a piece that has broken loose hangs on the residual stiffness, and sweeps would never end.
template <std::size_t Dim>
double StepSolver<Dim>::absurd_displacement() const {
  const double largest = max_norm(state_.body().mesh.halo, state_.fields.u());
  if (largest == 0 || !workspace_->is_static()) return std::numeric_limits<double>::infinity();
  return std::max(state_.body().problem.extent, absurd_growth * largest);
}

template <std::size_t Dim>
void StepSolver<Dim>::end_step() {
  for (const auto& process : processes_) process->end_step(state_, duration_);
  workspace_->note_rate_of_v();

  const auto hold_time = [&](const Material& material) {
    std::optional<double> longest;
    for (const auto& process : processes_) longest = std::max(longest, process->hold_time(material));
    return longest;
  };
  const Body<Dim>& body = state_.body();
  if (spec_.adapt.follows_cracks() && hold_time(body.problem.materials.front()))
    remesher_.remember(workspace_->final_indicator(), spec_.adapt, state_.time - state_.skipped_time,
                       [&](std::size_t cell) { return hold_time(body.material(cell)).value_or(0); });
}

template <std::size_t Dim>
double StepSolver<Dim>::commit_step() {
  double skipped = 0;
  for (const auto& process : processes_) skipped += process->commit_step(state_);
  state_.skipped_time += skipped;
  return skipped;
}

template class StepSolver<2>;
template class StepSolver<3>;

}  // namespace amrc
