#include "stepping/workspace.hpp"

#include <utility>

#include "linear/dense.hpp"
#include "physics/stiffness.hpp"
#include "stepping/constrained_cells.hpp"

namespace amrc {

template <std::size_t Dim>
Workspace<Dim>::Workspace(State<Dim>& state, Multifrontal& exterior_factors, Stopwatch& stopwatch)
    : state_(state), exterior_factors_(exterior_factors), stopwatch_(stopwatch) {}

template <std::size_t Dim>
void Workspace<Dim>::begin_step(const Processes<Dim>& processes, double duration) {
  const Body<Dim>& body = state_.body();
  loading_ = state_.conditions().loading_to_solve(state_.time);
  process_caches_.resize(processes.size());
  for (std::size_t i = 0; i < processes.size(); ++i) {
    processes[i]->begin_step({state_, duration, loading_, process_caches_[i], stopwatch_});
    stopwatch_.enter(Phase::adaptivity);
  }

  // The mass in a dynamic step's matrix depends on the duration.
  const bool has_new_mass = std::exchange(duration_, duration) != duration && loading_.inertia.factor > 0;
  if (has_new_mass) drop_patch();
  if (has_new_mass || !is_short_)
    if (const bool is_short = is_short_step(body, loading_.inertia.factor);
        std::exchange(is_short_, is_short) != is_short)
      whole_.reset();

  bounds_ = state_.conditions().bounds(state_.time, state_.fields[field::previous_v]);
  const std::vector<double> before = state_.fields.v();
  bounds_.clip(state_.fields.v());
  if (body.mesh.comm().any(state_.fields.v() != before)) drop_patch();  // it has the old v frozen

  // A fork may have turned to a law whose patches do not outlive a run.
  if (auto zones = std::exchange(saved_zones_, {}); zones && can_condense() && has_lasting_exterior())
    make_patch({body.mesh, std::move(*zones)});
  if (patch_ && !has_constraints_in_patch()) drop_patch();
}

template <std::size_t Dim>
void Workspace<Dim>::note_rate_of_v() {
  if (is_short_ != true || state_.body().problem.spec.solver.acceleration != Acceleration::krylov) return;
  v_rate_.resize(state_.fields.v().size());
  std::ranges::transform(state_.fields.v(), state_.fields[field::previous_v], v_rate_.begin(),
                         [&](double now, double before) { return (now - before) / duration_; });
}

template <std::size_t Dim>
void Workspace<Dim>::guess_v(double duration) {
  if (const std::vector<double> rate = std::exchange(v_rate_, {}); !rate.empty())
    add_scaled(state_.fields.v(), duration, rate);
}

template <std::size_t Dim>
Indicator<Dim> Workspace<Dim>::evaluate_indicator() {
  expects(bounds_.lower.size() == state_.body().node_count());
  if (!driving_forces_) driving_forces_.emplace(state_.body());
  driving_forces_->load_anew(state_.fields);
  return {state_.body(), driving_forces_->drives(), state_.fields.v(), bounds_};
}

template <std::size_t Dim>
Indicator<Dim> Workspace<Dim>::final_indicator() {
  if (whole_) return {state_.body(), whole_->drives(), state_.fields.v(), bounds_};
  if (!patch_ || !driving_forces_) return evaluate_indicator();
  return {state_.body(), driving_forces_->drives(), state_.fields.v(), bounds_};
}

template <std::size_t Dim>
Hotspots<Dim> Workspace<Dim>::find_hotspots(const Indicator<Dim>& indicator) {
  return {indicator, driving_forces_.value().drift(bounds_, state_.fields.v())};
}

/// The solves of a short step are local as they are.
template <std::size_t Dim>
bool Workspace<Dim>::can_condense() const {
  const Body<Dim>& body = state_.body();
  return body.can_crack() && body.solvers().can_condense() && is_short_ != true &&
         (body.problem.solid.linear || !body.problem.is_constrained());
}

template <std::size_t Dim>
bool Workspace<Dim>::has_lasting_exterior() const {
  constexpr int most_wrong = 2;  // one is to be expected when a load reverses
  return !state_.body().problem.solid.finite_strain && wrong_patches_ < most_wrong;
}

template <std::size_t Dim>
bool Workspace<Dim>::drop_wrong_patch() {
  if (!patch_) return false;
  wrong_patches_ = patch_->holds_at(loading_, state_.fields) ? 0 : wrong_patches_ + 1;
  if (wrong_patches_ > 0) drop_patch();
  return wrong_patches_ > 0;
}

template <std::size_t Dim>
bool Workspace<Dim>::has_constraints_in_patch() const {
  const Body<Dim>& body = state_.body();
  return !body.problem.is_constrained() ||
         !body.mesh.comm().any(std::ranges::any_of(constrained_cells(state_, 0),
                                                   [&](int cell) { return patch_->plan().cells[cell] == 0; }));
}

template <std::size_t Dim>
void Workspace<Dim>::choose_domain(const std::optional<Hotspots<Dim>>& earlier, bool may_focus) {
  // An exterior that does not last is worth its cost only while a crack runs.
  if (!can_condense() || !(has_lasting_exterior() || may_focus)) return exterior_factors_.release();
  Hotspots<Dim> hotspots = find_hotspots(evaluate_indicator());
  constexpr double contact_margin = 0.25;  // in depths of cells, so that a contact may widen without a new patch
  hotspots.constrained = constrained_cells(state_, contact_margin);
  if (earlier) hotspots.include(*earlier);

  stopwatch_.enter(Phase::condensation);
  drop_patch();
  const Body<Dim>& body = state_.body();
  std::optional<PatchPlan> plan;
  if (Hotspots<Dim> few = hotspots; may_focus && few.keep_running(body)) plan = plan_patch(body, few);
  if (!plan && has_lasting_exterior()) plan = plan_patch(body, hotspots);
  if (!plan) return exterior_factors_.release();
  try {
    make_patch(std::move(*plan));
  } catch (const SingularStiffness&) {
    if (body.problem.solid.linear) throw;  // an indefinite tangent is left to Newton's method on the whole body
  }
}

template <std::size_t Dim>
void Workspace<Dim>::resume_patch(std::vector<Zone> zones, double duration) {
  expects(zones.size() == state_.body().cell_count());
  saved_zones_ = std::move(zones);
  duration_ = duration;
}

template <std::size_t Dim>
void Workspace<Dim>::drop_patch() {
  saved_zones_.reset();
  patch_.reset();
}

template <std::size_t Dim>
void Workspace<Dim>::make_patch(PatchPlan plan) {
  whole_.reset();
  patch_ = std::make_unique<Patch<Dim>>(state_, std::move(plan), loading_, exterior_factors_, stopwatch_);
}

template <std::size_t Dim>
Staggered<Dim>& Workspace<Dim>::whole() {
  stopwatch_.enter(Phase::equilibrium);
  const Body<Dim>& body = state_.body();
  if (!whole_)
    whole_ =
        std::make_unique<Staggered<Dim>>(body, is_short_ == true ? make_wave_equilibrium(body) : make_equilibrium(body),
                                         CellMarks{.wake = state_.discretisation->wake}, stopwatch_);
  return *whole_;
}

template <std::size_t Dim>
bool Workspace<Dim>::equilibrate() {
  drop_patch();
  shed_loads(state_.body(), state_.fields.v(), nullptr, loading_);
  return whole().equilibrate(loading_, state_.fields);
}

template <std::size_t Dim>
Outcome Workspace<Dim>::sweep(const AdaptSpec& adapt, const Allowance& allowance, bool goes_on,
                              const SweepWatch& watch) {
  shed_loads(state_.body(), state_.fields.v(), nullptr, loading_);
  const SweepConditions conditions{loading_, bounds_, adapt, allowance, goes_on};
  return patch_ ? patch_->run(conditions, watch, state_.fields) : whole().run(conditions, watch, state_.fields);
}

template class Workspace<2>;
template class Workspace<3>;

}  // namespace amrc
