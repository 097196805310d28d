#include "physics/explicit_motion.hpp"
#include "physics/momentum.hpp"
#include "problem/time_grid.hpp"
#include "processes/process.hpp"

namespace amrc {
namespace {

constexpr FieldSpec velocity{.name = "velocity", .output_name = "velocity"};

// The explicit scheme's motion at the end of the present step.
constexpr FieldSpec next_velocity{"next_velocity", Site::node, Carry::derive};
constexpr FieldSpec next_acceleration{"next_acceleration", Site::node, Carry::derive};

constexpr const char* first_energy = "/first_kinetic_energy";
constexpr const char* present_energy = "/kinetic_energy";

Motion motion_of(Fields& fields) { return {fields[field::previous_u], fields[velocity], fields[field::acceleration]}; }

/// What both schemes of dynamics share.
template <std::size_t Dim>
class InertiaProcess : public Process<Dim> {
 public:
  explicit InertiaProcess(const Problem<Dim>& problem) : spec_(problem.spec) {}

  /// A support starts at the speed of its prescribed motion. From rest, it would overshoot that in every other step.
  void initialise(State<Dim>& state) const override {
    constexpr double instant_per_step = 1e-3;  // short enough to give the speed at t = 0, and far above rounding
    const Body<Dim>& body = state.body();
    for (const FieldSpec* spec : {&field::previous_u, &velocity, &field::acceleration})
      state.fields.add({spec, Dim, std::vector<double>(body.space.size(), 0)});
    std::vector<double>& speeds = state.fields[velocity];
    for (std::size_t node = 0; node < body.node_count(); ++node)
      std::ranges::copy(evaluate(body.problem.initial_velocity, body.mesh.points[node], {}), &speeds[node * Dim]);

    const double instant = instant_per_step * TimeGrid(spec_.time, spec_.parameters).after(0);
    const std::vector<double> early = state.conditions().loading(instant).displacement;
    const std::vector<double> later = state.conditions().loading(2 * instant).displacement;
    for (std::size_t i = 0; i < early.size(); ++i)
      if (body.space.fixed[i] != 0) speeds[i] = (later[i] - early[i]) / instant;
    state.scalars[present_energy] = state.scalars[first_energy] = kinetic_energy(body, speeds, state.fields.v());
  }

  [[nodiscard]] Columns<Dim> columns() const override {
    return {{"kinetic_energy"},
            [](const State<Dim>& state) { return std::vector{state.scalars.at(present_energy)}; },
            true};
  }

  void end_step(State<Dim>& state, double duration) const override {
    finish(state.fields, duration);
    state.scalars.at(present_energy) = kinetic_energy(state.body(), state.fields[velocity], state.fields.v());
  }

  [[nodiscard]] double energy_supplied(const State<Dim>& state) const override {
    return state.scalars.at(first_energy) - state.scalars.at(present_energy);
  }

  /// A tip is unloaded whenever a wave passes. This is the time that a shear wave needs to cross the window and return.
  [[nodiscard]] std::optional<double> hold_time(const Material& material) const override {
    const double slowness = std::sqrt(material.density / material.elasticity.mu);
    return 2 * spec_.adapt.radius.value * spec_.model.length.value * slowness;
  }

 protected:
  [[nodiscard]] double alpha() const { return spec_.time.alpha; }

 private:
  /// Moves the motion to the end of the step.
  virtual void finish(Fields& fields, double duration) const = 0;

  const Case& spec_;
};

/// The motion at the end of the last step enters the loading of the next, by the method of physics/momentum.hpp.
template <std::size_t Dim>
class ImplicitInertia final : public InertiaProcess<Dim> {
 public:
  using InertiaProcess<Dim>::InertiaProcess;

  void begin_step(const StepStart<Dim>& start) const override {
    const Hht method(this->alpha(), start.duration);
    Loading earlier = start.state.conditions().loading(start.state.time - method.delay());
    start.loading.force = std::move(earlier.force);
    start.loading.sheddable = std::move(earlier.sheddable);
    method.add_inertia(motion_of(start.state.fields), start.loading);
  }

 private:
  void finish(Fields& fields, double duration) const override {
    Hht(this->alpha(), duration).finish(fields.u(), motion_of(fields));
  }
};

/// u is found at the start of the step, with the last step's v.
template <std::size_t Dim>
class ExplicitInertia final : public InertiaProcess<Dim> {
 public:
  using InertiaProcess<Dim>::InertiaProcess;

  void initialise(State<Dim>& state) const override {
    InertiaProcess<Dim>::initialise(state);
    for (const FieldSpec* spec : {&next_velocity, &next_acceleration}) state.fields.add({spec, Dim});
  }

  void begin_step(const StepStart<Dim>& start) const override {
    start.stopwatch.enter(Phase::equilibrium);
    const Body<Dim>& body = start.state.body();
    Fields& fields = start.state.fields;
    const std::vector<double>& v = fields[field::previous_v];
    Loading earlier = start.state.conditions().loading(std::max(start.state.time - start.duration, 0.0));
    for (Loading* loading : {&earlier, &start.loading}) shed_loads(body, v, nullptr, *loading);
    move_explicitly(body, {start.duration, this->alpha(), earlier, start.loading, v, fields.view(field::eigenstrain)},
                    {fields.u() = fields[field::previous_u], fields[next_velocity] = fields[velocity],
                     fields[next_acceleration] = fields[field::acceleration]});
  }

 private:
  void finish(Fields& fields, double /*duration*/) const override {
    fields[field::previous_u] = fields.u();
    fields[velocity] = std::exchange(fields[next_velocity], {});
    fields[field::acceleration] = std::exchange(fields[next_acceleration], {});
  }
};

}  // namespace

template <std::size_t Dim>
std::unique_ptr<Process<Dim>> make_inertia(const Problem<Dim>& problem) {
  if (problem.spec.model.is_explicit) return std::make_unique<ExplicitInertia<Dim>>(problem);
  return problem.spec.model.dynamic ? std::make_unique<ImplicitInertia<Dim>>(problem) : nullptr;
}

template std::unique_ptr<Process<2>> make_inertia(const Problem<2>&);
template std::unique_ptr<Process<3>> make_inertia(const Problem<3>&);

}  // namespace amrc
