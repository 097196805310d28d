#pragma once

#include <optional>

#include "adapt/remesher.hpp"
#include "physics/conduction.hpp"
#include "stepping/sweeper.hpp"

namespace amrc {

struct StepRequest {
  double time = 0;
  double duration = 0;
  AdaptSpec adapt{};
  bool remesh_first = false;  ///< to show the effect of steering at once
  std::int64_t most_cells = 0;
  double fracture_energy = 0;                                             ///< at the start
  double most_fracture_energy = std::numeric_limits<double>::infinity();  ///< the step is abandoned beyond it
};

struct StepResult {
  Outcome outcome{};                       ///< never left_domain
  std::vector<std::int64_t> mesh_cells{};  ///< after each remesh
};

/// The paper's Algorithm 1: one step, with its remeshing. Sweeps run on a patch where that is cheaper. Freezing the
/// rest is an assumption, so a step ends only when the whole body has been checked. Every call is collective.
template <std::size_t Dim>
class StepSolver {
 public:
  /// Keeps references to the problem and the stopwatch.
  StepSolver(const Problem<Dim>& problem, const Communicator& comm, Stopwatch& stopwatch);

  StepResult solve(StepRequest request);

  /// Completes the solution's motion, after which it may be measured.
  void accept(const AdaptSpec& adapt);

  /// Makes it the start of the next step. See State::age.
  double age() { return state_.age(); }

  [[nodiscard]] const State<Dim>& state() const { return state_; }
  void restore(State<Dim> state);

  /// What shapes the next steps besides the state. With it, a run goes on from a checkpoint as it would have.
  struct Habits {
    double duration = 0;
    std::optional<std::vector<Zone>> patch{};
    std::map<Vector<Dim>, double> recently_active{};
  };
  [[nodiscard]] Habits habits() const;
  void resume(State<Dim> state, Habits habits);

  /// The indicator per cell, for output.
  [[nodiscard]] std::vector<double> indicator_values();

 private:
  void set_duration(double duration);
  void converge(const StepRequest& request, StepResult& result);
  [[nodiscard]] bool is_window_spent(const AdaptSpec& adapt, double energy_before);
  void apply_conditions();
  [[nodiscard]] Indicator<Dim> final_indicator();
  void forget_mesh();
  [[nodiscard]] Indicator<Dim> evaluate_indicator();
  [[nodiscard]] Hotspots<Dim> find_hotspots(const Indicator<Dim>& indicator);
  void remesh(const Indicator<Dim>& indicator, const StepRequest& request, StepResult& result);
  void choose_domain(const std::optional<Hotspots<Dim>>& thawed, bool may_focus);
  [[nodiscard]] double absurd_displacement() const;

  const Case& spec_;
  Stopwatch& stopwatch_;
  double duration_ = 0;  ///< of the current step
  Remesher<Dim> remesher_;
  State<Dim> state_;
  Loading loading_;
  Bounds bounds_;
  Sweeper<Dim> sweeper_{state_, stopwatch_};

  // These refer to the current stage.
  std::vector<double> v_rate_;  ///< of the last step, if that was short, as a guess for the next
  std::unique_ptr<Conduction<Dim>> conduction_;
  std::unique_ptr<PhaseField<Dim>> survey_;
};

}  // namespace amrc
