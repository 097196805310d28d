#pragma once

#include <functional>
#include <optional>

#include "stepping/patch.hpp"
#include "stepping/state.hpp"

namespace amrc {

/// Sweeps a state: on a patch where that is cheaper, and else on the whole body. Every call is collective.
template <std::size_t Dim>
class Sweeper {
 public:
  /// Keeps references to its arguments.
  Sweeper(State<Dim>& state, Stopwatch& stopwatch) : state_(state), stopwatch_(stopwatch) {}

  /// To be called before the state gets another mesh.
  void forget_mesh();

  /// To be called when v has changed other than by sweeps, since it may have been frozen.
  void forget_patch() { patch_.reset(); }

  /// Of a dynamic step.
  void set_mass_factor(double factor);

  /// See is_short_step.
  [[nodiscard]] bool is_short();

  /// Chooses between the whole body and a new patch around the hotspots. With `may_focus`, that may leave out the
  /// cracks that rest.
  void choose_domain(const std::function<Hotspots<Dim>()>& find_hotspots, bool may_focus);

  /// Takes up a patch of an earlier run.
  void resume_patch(std::vector<Zone> zones);

  /// Null while the whole body is swept.
  [[nodiscard]] const PatchPlan* patch() const { return patch_ ? &patch_->plan() : nullptr; }

  /// As Staggered::run, but the allowance of fracture energy is for its total.
  Outcome run(const Loading& loading, const Bounds& bounds, const AdaptSpec& adapt, Allowance allowance);

 private:
  [[nodiscard]] const Body<Dim>& body() const { return state_.stage->body; }
  [[nodiscard]] bool can_condense();
  void make_patch(PatchPlan plan);
  void make_whole();

  State<Dim>& state_;
  Stopwatch& stopwatch_;
  double mass_factor_ = 0;
  Multifrontal exterior_factors_;

  // These refer to the current stage. At most one of the last two exists.
  std::optional<bool> is_short_;
  std::unique_ptr<Patch<Dim>> patch_;
  std::unique_ptr<Staggered<Dim>> whole_;
};

}  // namespace amrc
