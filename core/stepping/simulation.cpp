#include "stepping/simulation.hpp"

#include <fmt/format.h>

#include "stepping/gauges.hpp"
#include "stepping/saved_state.hpp"
#include "stepping/step_solver.hpp"

namespace amrc {
namespace {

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
        solver_(problem_, comm, stopwatch),
        control_(problem_.spec, step_tolerance(problem_)),
        gauges_(problem_) {}

  [[nodiscard]] bool finished() const override {
    return control_.finished() || (problem_.spec.time.stop && progress_.force_has_fallen);
  }
  [[nodiscard]] const std::vector<Mistake>& warnings() const override { return problem_.warnings; }
  [[nodiscard]] std::vector<std::string> measure_names() const override { return gauges_.names(); }
  [[nodiscard]] const StepRecord& last() const override { return progress_.last; }

  void limit_cells(std::int64_t most) override { most_cells_ = most; }

  void steer(const Steering& change) override {
    AdaptSpec& adapt = problem_.spec.adapt;
    if (change.key == "adapt.theta") adapt.theta = change.value;
    if (change.key == "adapt.radius") adapt.radius.value = change.value;
    if (change.key == "solver.tolerance") problem_.spec.solver.tolerance = change.value;
    if (change.key == "time.step") control_.fix_step(change.value);
    if (change.key.starts_with("adapt."))
      window_changed_ = last().step > 0 && (adapt.mode == AdaptMode::amrc || adapt.mode == AdaptMode::amr);
  }

  StepRecord advance() override {
    stopwatch_.enter(Phase::measures);
    StepRecord record{.step = last().step + 1};
    const State<Dim> start = solver_.state();
    try {
      while (!attempt(record)) solver_.restore(start);
      stopwatch_.enter(Phase::measures);
      solver_.accept(problem_.spec.adapt);
      gauges_.measure(start, solver_.state(), record);
    } catch (const std::runtime_error&) {
      solver_.restore(start);
      throw;
    }
    record.external_work += last().external_work;
    record.wall_seconds = stopwatch_.elapsed();
    control_.accept(record.fracture_energy - last().fracture_energy);
    if (const double jump = solver_.age(); jump > 0) control_.skip(jump);
    if (gauges_.jumps_are_large() && progress_.buckled_at == 0) warn_of_jumps(record.time);
    if (problem_.spec.time.stop) watch_force(record.time);
    progress_.mesh_number += record.remeshes.empty() ? 0 : 1;
    window_changed_ = false;
    return progress_.last = record;
  }

  [[nodiscard]] Frame frame() override {
    Frame frame = make_frame(solver_.state());
    const std::vector<double> indicator = solver_.indicator_values();
    frame.indicator.assign(indicator.begin(), indicator.end());
    frame.mesh_number = progress_.mesh_number;
    return frame;
  }

  [[nodiscard]] SavedPart save() override {
    return save_state<Dim>({solver_.state(), progress_, control_.position, solver_.habits()});
  }

  void load(const std::function<SavedPart(int)>& read) override {
    Saved<Dim> saved = load_state(solver_.state(), read);
    gauges_.resume(saved.state);
    solver_.resume(std::move(saved.state), std::move(saved.habits));
    progress_ = saved.progress;
    control_.position = saved.position;
    if (progress_.buckled_at > 0) warn_of_jumps(progress_.buckled_at);
  }

 private:
  void warn_of_jumps(double time) {
    progress_.buckled_at = time;
    problem_.warnings.push_back(
        {problem_.spec.model.stabilisation.where,
         fmt::format("at t = {:g} the jumps between cells hold over a tenth of the energy, so the "
                     "rubber is too soft",
                     time),
         "Raise it to ten times the largest pressure over the shear modulus, or refine the mesh"});
  }

  /// With fatigue, the force of a cycle is its largest.
  void watch_force(double time) {
    const std::optional<FatigueSpec>& fatigue = problem_.spec.model.fatigue;
    progress_.cycle_force = std::max(progress_.cycle_force, gauges_.watched_force());
    if (fatigue && !fatigue->ends_cycle(time)) return;
    const double force = std::exchange(progress_.cycle_force, 0);
    progress_.peak_force = std::max(progress_.peak_force, force);
    progress_.force_has_fallen = force < problem_.spec.time.stop->share * progress_.peak_force;
  }

  /// False if the step is to be tried again, shorter.
  bool attempt(StepRecord& record) {
    using enum Outcome::Reason;
    record.time = control_.next_time();
    const StepResult result =
        solver_.solve({.time = record.time,
                       .duration = record.time - last().time,
                       .adapt = problem_.spec.adapt,
                       .remesh_first = window_changed_,
                       .most_cells = most_cells_,
                       .fracture_energy = last().fracture_energy,
                       .most_fracture_energy = last().fracture_energy + control_.allowed_growth()});
    record.iterations += result.outcome.sweeps;
    record.remeshes = result.mesh_cells;
    record.converged = result.outcome.reason == converged;
    if (record.converged) return true;
    if (std::isfinite(control_.allowed_growth()) || result.outcome.reason == no_equilibrium) {
      if (control_.reject()) return false;
      throw std::runtime_error(
          fmt::format("no equilibrium was found beyond t = {:g}, even with a thousandth of the step. The body may have "
                      "buckled, or the load be more "
                      "than it can carry; prescribe a displacement instead of a force.",
                      last().time));
    }
    if (result.outcome.reason == came_apart)
      throw std::runtime_error(
          fmt::format("the body broke apart under its load between t = {:g} and {:g}, and has no equilibrium "
                      "from there on. To go past failure, prescribe a displacement instead of a force.",
                      last().time, record.time));
    return true;
  }

  Problem<Dim> problem_;
  Stopwatch& stopwatch_;
  StepSolver<Dim> solver_;
  StepControl control_;
  Gauges<Dim> gauges_;
  Progress progress_;
  std::int64_t most_cells_ = std::numeric_limits<std::int64_t>::max();
  bool window_changed_ = false;
};

}  // namespace

std::unique_ptr<Simulation> Simulation::create(Case spec, MeshData mesh, const Communicator& comm,
                                               Stopwatch& stopwatch) {
  if (mesh.dimension == 2) return std::make_unique<Driver<2>>(std::move(spec), std::move(mesh), comm, stopwatch);
  return std::make_unique<Driver<3>>(std::move(spec), std::move(mesh), comm, stopwatch);
}

}  // namespace amrc
