#pragma once

#include <any>
#include <optional>

#include "processes/process.hpp"
#include "stepping/patch.hpp"

namespace amrc {

/// All that is cached for one mesh: the conditions of the step, the driving forces, and the factors of the whole body
/// or of a patch. A remesh replaces it. Every call is collective.
template <std::size_t Dim>
class Workspace {
 public:
  /// Keeps references to its arguments. The state must stay on its mesh. `exterior_factors` outlive meshes, so that the
  /// next patch reuses most of them.
  Workspace(State<Dim>& state, Multifrontal& exterior_factors, Stopwatch& stopwatch);

  /// Sets up the loading and the bounds for the step that ends at the state's time, and clips v to the bounds.
  void begin_step(const Processes<Dim>& processes, double duration);
  [[nodiscard]] bool is_static() const { return !state_.body().problem.spec.model.dynamic; }

  /// After a short step, notes the rate of v. The next call of `guess_v` goes on at that rate.
  void note_rate_of_v();
  void guess_v(double duration);

  /// Evaluates the driving forces on the whole body. The result is valid until the next call, or until v changes.
  [[nodiscard]] Indicator<Dim> evaluate_indicator();
  /// Keeps the next evaluation from scaling the last one, so that it sees what a sweep has seen. The two can differ in
  /// pure shear, where rounding decides the sign of I1.
  void forget_drives() { driving_forces_.reset(); }

  /// The same after a converged step. Its last sweep, or on a patch its last check, has evaluated them already.
  [[nodiscard]] Indicator<Dim> final_indicator();
  /// Takes the indicator that was last evaluated.
  [[nodiscard]] Hotspots<Dim> find_hotspots(const Indicator<Dim>& indicator);

  /// Chooses between the whole body and a new patch around the hotspots, among them any `earlier` ones. With
  /// `may_focus`, the patch may leave out the cracks that rest.
  void choose_domain(const std::optional<Hotspots<Dim>>& earlier, bool may_focus);
  /// Has the next begin_step take up the patch of a checkpoint, whose last step had that duration.
  void resume_patch(std::vector<Zone> zones, double duration);
  /// The zones of the patch in use or to be taken up.
  [[nodiscard]] std::optional<std::vector<Zone>> zones() const { return patch_ ? patch_->plan().zones : saved_zones_; }
  /// Null while the whole body is swept.
  [[nodiscard]] const PatchPlan* patch() const { return patch_ ? &patch_->plan() : nullptr; }
  /// Drops the patch if its exterior, which is a tangent under a nonlinear law, is wrong for the present u. Such a
  /// patch cannot end a step. Returns whether it has.
  [[nodiscard]] bool drop_wrong_patch();
  /// Whether the patch has all the cells on which the problem's constraints now act.
  [[nodiscard]] bool has_constraints_in_patch() const;
  void drop_patch();

  /// Solves for u on the whole body, and returns whether it has found an equilibrium.
  [[nodiscard]] bool equilibrate();
  /// Sweeps the patch if there is one, and else the whole body.
  Outcome sweep(const AdaptSpec& adapt, const Allowance& allowance, bool goes_on, const SweepWatch& watch);

 private:
  [[nodiscard]] bool can_condense() const;
  /// Whether an exterior is likely to hold for more than one run.
  [[nodiscard]] bool has_lasting_exterior() const;
  Staggered<Dim>& whole();
  void make_patch(PatchPlan plan);

  State<Dim>& state_;
  Multifrontal& exterior_factors_;
  Stopwatch& stopwatch_;

  double duration_ = 0;
  int wrong_patches_ = 0;         ///< in a row
  std::optional<bool> is_short_;  ///< see is_short_step
  Loading loading_;
  Bounds bounds_;
  std::vector<std::any> process_caches_;
  std::vector<double> v_rate_;
  std::optional<PhaseField<Dim>> driving_forces_;  ///< of the whole body, for the indicator; it solves nothing

  // At most one of these three exists.
  std::optional<std::vector<Zone>> saved_zones_;
  std::unique_ptr<Patch<Dim>> patch_;
  std::unique_ptr<Staggered<Dim>> whole_;
};

}  // namespace amrc
