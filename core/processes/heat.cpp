#include "fem/material_points.hpp"
#include "parallel/shared_failure.hpp"
#include "physics/conduction.hpp"
#include "processes/process.hpp"

namespace amrc {
namespace {

constexpr FieldSpec temperature{.name = "temperature", .output_name = "temperature", .probe_name = "temperature"};
constexpr FieldSpec previous_temperature{.name = "previous_temperature"};

constexpr FieldSpec previous_strain{"previous_eigenstrain", Site::cell, Carry::derive};

constexpr const char* thermal_work = "/heat/work";
constexpr const char* last_time = "/heat/last_time";    // the end of the last accepted step
constexpr const char* begun_time = "/heat/begun_time";  // the end of the last step that has begun

/// Per cell, the trace of the stress times the volume.
template <std::size_t Dim>
std::vector<double> stress_traces(const State<Dim>& state) {
  const MaterialPoints<Dim> points(state.body(), state.fields);
  std::vector<double> traces(state.body().cell_count());
  for_each_solid(state.body(), [&](std::size_t cell, const auto& solid) {
    traces[cell] = solid.degraded(points[cell]).stress.i1() * state.body().geometry[cell].volume;
  });
  return traces;
}

/// The work of an eigenstrain is -tr(stress) times its change. This adds one of the trapezoidal rule's two halves, each
/// of which is taken on the mesh of its own stress.
template <std::size_t Dim>
void add_half_of_work(State<Dim>& state, const std::vector<double>& traces, const std::vector<double>& strains_before) {
  const std::vector<double>& strains = state.fields[field::eigenstrain];
  double work = 0;
  for (std::size_t cell = 0; cell < traces.size(); ++cell)
    work -= traces[cell] * (strains[cell] - strains_before[cell]) / 2;
  state.scalars.at(thermal_work) += state.body().mesh.comm().sum(work);
}

/// Conducts heat at the start of each step, and gives the thermal strain to the mechanics as an eigenstrain.
template <std::size_t Dim>
class HeatProcess final : public Process<Dim> {
 public:
  explicit HeatProcess(const Heat& heat) : heat_(heat) {}

  void initialise(State<Dim>& state) const override {
    std::vector<double> initial;
    for (const Vector<Dim>& point : state.body().mesh.points) initial.push_back(heat_.initial(point));
    state.fields.add({&temperature, 1, initial});
    state.fields.add({&previous_temperature, 1, std::move(initial)});
    state.fields.add({&field::eigenstrain});
    state.fields.add({&previous_strain});
    state.scalars.insert({{thermal_work, 0}, {last_time, 0}, {begun_time, 0}});
  }

  void derive_fields(State<Dim>& state) const override {
    state.fields[field::eigenstrain] = strains_at(state.body(), state.fields[temperature], state.time);
    const double time = state.scalars.at(last_time);
    state.fields[previous_strain] = time == 0 ? std::vector<double>(state.body().cell_count(), 0)
                                              : strains_at(state.body(), state.fields[previous_temperature], time);
  }

  void begin_step(const StepStart<Dim>& start) const override {
    State<Dim>& state = start.state;
    start.stopwatch.enter(Phase::heat);
    if (!start.cache.has_value())
      start.cache = std::make_shared<Conduction<Dim>>(state.body(), state.conditions(), heat_);
    Conduction<Dim>& conduction = *std::any_cast<std::shared_ptr<Conduction<Dim>>&>(start.cache);
    // Only the first call of a step finds the last step's stress. The body starts without any.
    const bool has_last_stress =
        std::exchange(state.scalars.at(begun_time), state.time) != state.time && state.scalars.at(last_time) > 0;
    const std::vector<double> traces = has_last_stress ? stress_traces(state) : std::vector<double>();
    const std::vector<double> before = state.fields[field::eigenstrain];
    state.fields[temperature] = conduction.solve(state.fields[previous_temperature], state.time, start.duration);
    state.fields[field::eigenstrain] = strains_at(state.body(), state.fields[temperature], state.time);
    add_half_of_work(state, traces, before);
  }

  void end_step(State<Dim>& state, double /*duration*/) const override {
    if (!state.body().can_crack()) return;  // nothing is dissipated, so no column needs the work
    state.scalars.at(last_time) = state.time;
    add_half_of_work(state, stress_traces(state), state.fields[previous_strain]);
  }

  [[nodiscard]] double energy_supplied(const State<Dim>& state) const override {
    return state.scalars.at(thermal_work);
  }

  double commit_step(State<Dim>& state) const override {
    state.fields[previous_temperature] = state.fields[temperature];
    state.fields[previous_strain] = state.fields[field::eigenstrain];
    return 0;
  }

 private:
  [[nodiscard]] std::vector<double> strains_at(const Body<Dim>& body, std::span<const double> temperatures,
                                               double time) const {
    std::vector<double> strains(body.cell_count());
    on_all_ranks(body.mesh.comm(), [&] {
      for (std::size_t cell = 0; cell < strains.size(); ++cell) {
        const Vector<Dim> centre = centroid(body.mesh.corners(cell));
        const ThermalLaw& law = heat_.laws[body.problem.entry_of[body.mesh.parents[cell]]];
        strains[cell] = law.strain({centre, time, body.moments(cell, temperatures).of_v()}, heat_.stress_free(centre));
      }
    });
    return strains;
  }

  const Heat& heat_;
};

}  // namespace

template <std::size_t Dim>
std::unique_ptr<Process<Dim>> make_heat(const Problem<Dim>& problem) {
  return problem.heat ? std::make_unique<HeatProcess<Dim>>(*problem.heat) : nullptr;
}

template std::unique_ptr<Process<2>> make_heat(const Problem<2>&);
template std::unique_ptr<Process<3>> make_heat(const Problem<3>&);

}  // namespace amrc
