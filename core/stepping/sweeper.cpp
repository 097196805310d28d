#include "stepping/sweeper.hpp"

#include <utility>

#include "physics/stiffness.hpp"

namespace amrc {

template <std::size_t Dim>
void Sweeper<Dim>::forget_mesh() {
  is_short_.reset();
  patch_.reset();
  whole_.reset();
}

template <std::size_t Dim>
void Sweeper<Dim>::set_mass_factor(double factor) {
  mass_factor_ = factor;
  patch_.reset();
  if (const std::optional<bool> was_short = std::exchange(is_short_, {}); was_short != is_short()) whole_.reset();
}

template <std::size_t Dim>
bool Sweeper<Dim>::is_short() {
  if (!is_short_) is_short_ = is_short_step(body(), mass_factor_);
  return *is_short_;
}

/// The solves of a short step are local as they are.
template <std::size_t Dim>
bool Sweeper<Dim>::can_condense() {
  return body().model().fracture != Fracture::none && body().solvers().can_condense() && !is_short();
}

template <std::size_t Dim>
void Sweeper<Dim>::choose_domain(const std::function<Hotspots<Dim>()>& find_hotspots, bool may_focus) {
  // At finite strain the exterior is only a tangent, which is worth its cost only while a crack runs.
  const bool finite = body().model().finite_strain;
  if (!can_condense() || (finite && !may_focus)) return exterior_factors_.release();
  const Hotspots<Dim> hotspots = find_hotspots();
  stopwatch_.enter(Phase::condensation);
  patch_.reset();
  std::optional<PatchPlan> plan;
  if (Hotspots<Dim> few = hotspots; may_focus && few.keep_running(body())) plan = plan_patch(body(), few);
  if (!plan && !finite) plan = plan_patch(body(), hotspots);
  if (!plan) return exterior_factors_.release();
  try {
    make_patch(std::move(*plan));
  } catch (const SingularStiffness&) {
    if (!finite) throw;  // an indefinite tangent is left to Newton's method on the whole body
  }
}

template <std::size_t Dim>
void Sweeper<Dim>::resume_patch(std::vector<Zone> zones) {
  // A fork may have turned to finite strain, where no patch outlives a step.
  if (can_condense() && !body().model().finite_strain) make_patch({body().mesh, std::move(zones)});
}

template <std::size_t Dim>
void Sweeper<Dim>::make_patch(PatchPlan plan) {
  const Stage<Dim>& stage = *state_.stage;
  whole_.reset();
  patch_ = std::make_unique<Patch<Dim>>(stage.body, stage.conditions.fixed(), std::move(plan), stage.wake,
                                        state_.fields, mass_factor_, exterior_factors_, stopwatch_);
}

template <std::size_t Dim>
void Sweeper<Dim>::make_whole() {
  stopwatch_.enter(Phase::equilibrium);
  const std::vector<std::uint8_t>& fixed = state_.stage->conditions.fixed();
  whole_ = std::make_unique<Staggered<Dim>>(
      body(), fixed, is_short() ? make_wave_equilibrium(body(), fixed) : make_equilibrium(body(), fixed),
      CellMarks{.wake = state_.stage->wake}, stopwatch_);
}

template <std::size_t Dim>
Outcome Sweeper<Dim>::run(const Loading& loading, const Bounds& bounds, const AdaptSpec& adapt, Allowance allowance) {
  using enum Outcome::Reason;
  const auto run_on = [&](auto& domain) {
    Allowance left = allowance;
    if (std::isfinite(left.fracture_energy)) left.fracture_energy -= state_.fracture_energy();
    return domain.run(loading, bounds, adapt, left, state_.fields);
  };
  Outcome first;
  if (patch_) {
    first = run_on(*patch_);
    if (!body().model().finite_strain) return first;
    // At finite strain a patch serves once, and only the whole body's sweeps may end a step.
    patch_.reset();
    if (first.reason == left_domain || first.reason == cracked_too_much) return first;
    allowance.sweeps -= first.sweeps;
    if (allowance.sweeps <= 0) return {out_of_sweeps, first.sweeps};
  }
  if (!whole_) make_whole();
  const Outcome rest = run_on(*whole_);
  return {rest.reason, first.sweeps + rest.sweeps};
}

template class Sweeper<2>;
template class Sweeper<3>;

}  // namespace amrc
