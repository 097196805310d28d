#include "stepping/simulation.hpp"

#include <fmt/format.h>

#include "parallel/shared_failure.hpp"
#include "parallel/threads.hpp"
#include "problem/warnings.hpp"
#include "stepping/measurements.hpp"
#include "stepping/saved_state.hpp"
#include "stepping/step_solver.hpp"

namespace amrc {
namespace {

/// The unforeseen fracture energy that rejects an adaptive step.
template <std::size_t Dim>
double step_tolerance(const Problem<Dim>& problem) {
  const Case& spec = problem.spec;
  const double ring = spec.model.axisymmetric() ? std::numbers::pi * std::ranges::max(problem.base.points)[0] : 1;
  const double toughness = std::ranges::min(spec.materials, {}, &MaterialSpec::toughness).toughness;
  return spec.time.tolerance * ring * toughness * std::pow(spec.model.length.value, Dim - 1);
}

template <std::size_t Dim>
class Driver final : public Simulation {
 public:
  Driver(Case spec, MeshData mesh, const Communicator& comm, Stopwatch& stopwatch)
      : problem_(std::move(spec), std::move(mesh)),
        stopwatch_(stopwatch),
        processes_(make_processes(problem_)),
        solver_(problem_, processes_, comm, stopwatch),
        accepted_(solver_.state()),
        control_(problem_.spec, step_tolerance(problem_)),
        measurements_(accepted_, processes_) {}

  [[nodiscard]] bool finished() const override {
    return control_.finished() || (problem_.spec.time.stop && progress_.force_has_fallen) || is_spent();
  }
  [[nodiscard]] const std::vector<Mistake>& warnings() const override { return problem_.warnings; }
  [[nodiscard]] std::vector<std::string> measure_names() const override { return measurements_.names(); }
  [[nodiscard]] const StepRecord& last() const override { return shown_; }

  [[nodiscard]] std::int64_t own_cells() const override { return std::ssize(accepted_.body().mesh.cells); }
  [[nodiscard]] std::optional<CrackOnset> onset() const override { return onset_in(accepted_); }
  [[nodiscard]] std::vector<Vector<2>> tips() const override { return measurements_.tips(); }
  void limit_cells(std::int64_t most) override { most_cells_ = most; }

  void steer(const Steering& change) override {
    AdaptSpec& adapt = problem_.spec.adapt;
    const bool was_doubtful = !steerable_warnings(problem_.spec).empty();
    if (change.key == "adapt.theta") adapt.theta = change.value;
    if (change.key == "adapt.radius") {
      adapt.radius.value = change.value;
      adapt.tapered = false;
    }
    if (change.key == "solver.tolerance") problem_.spec.solver.tolerance = change.value;
    if (change.key == "time.step") {
      drop_unfinished();
      control_.fix_step(change.value);
    }
    if (!was_doubtful) std::ranges::copy(steerable_warnings(problem_.spec), std::back_inserter(problem_.warnings));
    if (change.key.starts_with("adapt.")) window_changed_ = progress_.last.step > 0 && adapt.follows_cracks();
  }

  std::optional<StepRecord> advance(Monitor& monitor) override {
    expects(!finished());
    if (has_failed_) drop_unfinished();
    StepRecord record{.step = progress_.last.step + 1, .external_work = progress_.last.external_work};
    const auto judged = [&] {
      return typename Critic<Dim>::Step{solver_.state(), record, progress_.last, measurements_.findings(),
                                        attempt_.value_or(Attempt()).stiffness_error};
    };
    try {
      if (!solve(record, monitor)) return std::nullopt;
      stopwatch_.enter(Phase::measures);
      solver_.end_step();
      measurements_.measure(accepted_, solver_.state(), record);
      critic_.require_held(judged());
    } catch (const std::runtime_error&) {
      has_failed_ = true;
      throw;
    }
    critic_.judge(judged());
    record.wall_seconds = stopwatch_.elapsed();
    control_.accept(record.fracture_energy - progress_.last.fracture_energy);
    if (const double skipped = solver_.commit_step(); skipped > 0) control_.skip(skipped);
    if (const std::optional<StopSpec>& stop = problem_.spec.time.stop) watch_force(record.time, stop->fraction);
    if (finished()) critic_.judge_end(judged());
    accepted_ = solver_.state();
    attempt_.reset();
    window_changed_ = false;
    progress_.last = record;
    return show_last();
  }

  [[nodiscard]] std::optional<SweepProgress> unfinished() const override {
    if (!attempt_) return std::nullopt;
    return SweepProgress{progress_.last.step + 1, solver_.state().time, attempt_->rejected_sweeps + attempt_->sweeps,
                         attempt_->change, solver_.state().discretisation->total_cells};
  }

  void drop_unfinished() override {
    if (std::exchange(attempt_, std::nullopt)) solver_.restore(accepted_);
    has_failed_ = false;
  }

  [[nodiscard]] Frame frame() override { return frame_of(accepted_); }
  [[nodiscard]] Frame unfinished_frame() override { return frame_of(solver_.state()); }

  [[nodiscard]] SavedPart save() override {
    expects(!has_failed_);
    Saved<Dim> saved{accepted_, progress_, control_.position, measurements_.names(), solver_.memory()};
    if (attempt_) saved.unfinished = {solver_.state(), *attempt_};
    return save_state(saved);
  }

  void load(const std::function<SavedPart(int)>& read) override {
    Saved<Dim> saved = load_state(accepted_, processes_, read);
    measurements_.resume(saved.state, std::move(saved.columns));
    accepted_ = std::move(saved.state);
    // A fork may have another plane, length or toughness. Its fracture energy goes on from what was recorded.
    constexpr double rounding = 1e-9;
    const double recorded = saved.progress.last.fracture_energy;
    if (const double shift = recorded - accepted_.fracture_energy();
        std::abs(shift) > rounding * (std::abs(recorded) + std::abs(accepted_.energy_offset)))
      accepted_.energy_offset += shift;
    solver_.resume(saved.unfinished ? saved.unfinished->state : accepted_, std::move(saved.memory));
    attempt_ = saved.unfinished ? std::optional(saved.unfinished->attempt) : std::nullopt;
    progress_ = saved.progress;
    show_last();
    control_.position = saved.position;
    critic_.recall();
    if (progress_.buckled_at > 0) critic_.warn_of_buckling(std::exchange(progress_.buckled_at, 0));
  }

 private:
  /// Under control by dissipation: whether the body holds too little energy for another step.
  [[nodiscard]] bool is_spent() const {
    const Case& spec = problem_.spec;
    const StepRecord& last = progress_.last;
    return spec.control && last.step > 1 &&
           last.elastic_energy < std::min(spec.control->dissipation / spec.model.thickness, last.fracture_energy);
  }

  const StepRecord& show_last() {
    shown_ = progress_.last;
    for (double* energy : {&shown_.elastic_energy, &shown_.fracture_energy, &shown_.external_work})
      *energy *= problem_.spec.model.thickness;
    return shown_;
  }

  [[nodiscard]] Frame frame_of(const State<Dim>& state) {
    if (std::exchange(framed_, state.discretisation).lock() != state.discretisation) ++mesh_number_;
    Frame frame = make_frame(state);
    frame.mesh_number = mesh_number_;
    return frame;
  }

  /// The force of a load cycle is its largest.
  void watch_force(double time, double stop_fraction) {
    progress_.cycle_force = std::max(progress_.cycle_force, measurements_.findings().watched_force);
    if (!std::ranges::all_of(processes_, [&](const auto& process) { return process->ends_load_cycle(time); })) return;
    const double force = std::exchange(progress_.cycle_force, 0);
    progress_.peak_force = std::max(progress_.peak_force, force);
    progress_.force_has_fallen = force < stop_fraction * progress_.peak_force;
  }

  /// Makes attempts, each shorter than the last, until one is accepted. Returns false if the monitor has stopped it.
  bool solve(StepRecord& record, Monitor& monitor) {
    using enum Outcome::Reason;
    Attempt& attempt = attempt_ ? *attempt_ : attempt_.emplace();
    while (true) {
      record.time = control_.next_time();
      const Outcome::Reason reason = solver_.solve({.step = record.step,
                                                    .time = record.time,
                                                    .duration = record.time - progress_.last.time,
                                                    .remesh_first = window_changed_,
                                                    .most_cells = most_cells_,
                                                    .fracture_energy = progress_.last.fracture_energy,
                                                    .allowed_growth = control_.allowed_growth()},
                                                   attempt, monitor);
      if (reason == stopped) return false;
      record.iterations = attempt.rejected_sweeps + attempt.sweeps;
      record.remeshes = attempt.mesh_cells;
      record.converged = reason == converged;
      if (record.converged || !is_rejected(reason, record.time)) return true;
      attempt = {.rejected_sweeps = record.iterations};
      solver_.restore(accepted_);
    }
  }

  /// Returns whether an attempt that has not converged is to be made again, shorter. Throws if the run cannot go on.
  bool is_rejected(Outcome::Reason reason, double time) {
    if (std::isfinite(control_.allowed_growth()) || reason == Outcome::Reason::no_equilibrium) {
      if (control_.reject()) return true;
      if (problem_.spec.control)
        throw SharedFailure(
            fmt::format("no factor was found that meets the control beyond t = {:g}. Check that the loads which use it "
                        "open the gauge, and that the crack runs between its points.",
                        progress_.last.time));
      throw SharedFailure(
          fmt::format("no equilibrium was found beyond t = {:g}, even with a thousandth of the step. The body may have "
                      "buckled, or the load be more than it can carry; prescribe a displacement instead of a force.",
                      progress_.last.time));
    }
    if (reason == Outcome::Reason::came_apart) throw SharedFailure(broke_apart(progress_.last.time, time));
    return false;
  }

  Problem<Dim> problem_;
  Stopwatch& stopwatch_;
  Processes<Dim> processes_;
  StepSolver<Dim> solver_;
  State<Dim> accepted_;  ///< after the last accepted step
  StepControl control_;
  Measurements<Dim> measurements_;
  RunProgress progress_;
  StepRecord shown_;  ///< the last record, with the energies of the body's whole thickness
  Critic<Dim> critic_{problem_, progress_.critic};
  std::optional<Attempt> attempt_;  ///< at the unfinished step, whose state the solver has
  bool has_failed_ = false;
  std::weak_ptr<const Discretisation<Dim>> framed_;  ///< the mesh of the last frame
  std::int64_t mesh_number_ = 0;
  std::int64_t most_cells_ = std::numeric_limits<std::int64_t>::max();
  bool window_changed_ = false;
};

}  // namespace

StepRecord Simulation::advance() {
  Monitor deaf;
  return advance(deaf).value();
}

std::unique_ptr<Simulation> Simulation::create(Case spec, MeshData mesh, const Communicator& comm,
                                               Stopwatch& stopwatch) {
  if (spec.has_laws_in_expressions()) use_threads(1);
  if (mesh.dimension == 2) return std::make_unique<Driver<2>>(std::move(spec), std::move(mesh), comm, stopwatch);
  return std::make_unique<Driver<3>>(std::move(spec), std::move(mesh), comm, stopwatch);
}

}  // namespace amrc
