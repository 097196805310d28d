#pragma once

#include <optional>

#include "adapt/remesher.hpp"
#include "stepping/monitor.hpp"
#include "stepping/workspace.hpp"

namespace amrc {

struct StepRequest {
  std::int64_t step = 0;
  double time = 0;
  double duration = 0;
  bool remesh_first = false;  ///< to show the effect of steering at once
  std::int64_t most_cells = 0;
  double fracture_energy = 0;  ///< at the start
  double allowed_growth =
      std::numeric_limits<double>::infinity();  ///< of that energy; the attempt is abandoned beyond it
};

/// How far an attempt at a step has got. With the state and the SolverMemory, it lets a stopped attempt go on.
struct Attempt {
  int rejected_sweeps = 0;  ///< of the earlier attempts at this step
  int sweeps = 0;
  double change = 0;                       ///< of v in the last sweep
  std::vector<std::int64_t> mesh_cells{};  ///< after each remesh
  bool has_begun = false;                  ///< whether the state has left the start of the step
  bool refines = false;                    ///< whether the elastic field is yet to be refined
  bool drops_window = false;               ///< whether it has converged once, and now does so without the spent window
  double stiffness_error = 0;              ///< as estimated, if the elastic field has been refined
  double most_displacement = std::numeric_limits<double>::infinity();
};

/// What shapes the next sweeps besides the state. With it, a run goes on from a checkpoint as it would have.
template <std::size_t Dim>
struct SolverMemory {
  double duration = 0;  ///< of the current or the last step
  std::optional<std::vector<Zone>> patch{};
  RemeshMemory<Dim> remesh{};
};

/// The paper's Algorithm 1: one step, with its remeshing. Sweeps run on a patch where that is cheaper. Freezing the
/// rest is an assumption, so a step ends only when the whole body has been checked. Every call is collective.
template <std::size_t Dim>
class StepSolver {
 public:
  /// Keeps references to the problem, the processes and the stopwatch.
  StepSolver(const Problem<Dim>& problem, const Processes<Dim>& processes, const Communicator& comm,
             Stopwatch& stopwatch);

  /// Starts an attempt, or goes on with one that was stopped. The reason is never left_domain.
  Outcome::Reason solve(const StepRequest& request, Attempt& attempt, Monitor& monitor);
  /// Completes the solution of an accepted step, which may then be measured.
  void end_step();
  /// Commits the measured step to the processes' histories. Returns the time that they have skipped.
  double commit_step();

  [[nodiscard]] const State<Dim>& state() const { return state_; }
  [[nodiscard]] SolverMemory<Dim> memory() const { return {duration_, workspace_->zones(), remesher_.memory}; }
  /// Goes on from another state, with nothing cached.
  void restore(State<Dim> state);
  void resume(State<Dim> state, SolverMemory<Dim> memory);

 private:
  /// What decides where the next run of sweeps works.
  struct Domain {
    bool must_choose = false;
    bool may_focus = false;                  ///< on the cracks that run
    int false_starts = 0;                    ///< runs in a row that left their patch before v had moved
    std::optional<Hotspots<Dim>> outside{};  ///< what the checks of this step have found outside earlier patches
  };

  void replace_workspace();
  void begin(const StepRequest& request, Attempt& attempt, bool remesh_first);
  /// Converges, again and again until the processes are content.
  Outcome::Reason settle(const StepRequest& request, Attempt& attempt, Monitor& monitor);
  Outcome::Reason converge(const StepRequest& request, Attempt& attempt, Monitor& monitor);
  Outcome run_sweeps(const StepRequest& request, Attempt& attempt, const SweepWatch& watch);
  /// Looks at the whole body after a run that has left its domain, or has converged on a patch. Returns a reason if the
  /// attempt ends there, and otherwise readies the next run.
  std::optional<Outcome::Reason> check_body(const Outcome& run, const StepRequest& request, Attempt& attempt,
                                            Domain& domain);
  [[nodiscard]] bool needs_refinement(const StepRequest& request) const;
  /// Adds the spots that the plastic work of earlier steps calls for. Returns whether there are any.
  [[nodiscard]] bool mark_plastic_zone(const StepRequest& request);
  /// Returns false if the monitor has stopped it.
  [[nodiscard]] bool refine_elastic_field(const StepRequest& request, Attempt& attempt, Monitor& monitor);
  void remesh(const Indicator<Dim>& indicator, const StepRequest& request, Attempt& attempt);
  [[nodiscard]] bool is_window_spent(double energy_before);
  [[nodiscard]] double absurd_displacement() const;

  const Case& spec_;
  const Processes<Dim>& processes_;
  Stopwatch& stopwatch_;
  double duration_ = 0;  ///< of the current step
  Remesher<Dim> remesher_;
  State<Dim> state_;
  Multifrontal exterior_factors_;
  std::unique_ptr<Workspace<Dim>> workspace_;
};

}  // namespace amrc
