#include "parallel/shared_failure.hpp"
#include "physics/conduction.hpp"
#include "processes/process.hpp"

namespace amrc {
namespace {

constexpr FieldSpec temperature{.name = "temperature", .output_name = "temperature", .probe_name = "temperature"};
constexpr FieldSpec previous_temperature{.name = "previous_temperature"};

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
  }

  void derive_fields(State<Dim>& state) const override {
    const Body<Dim>& body = state.body();
    const std::span<const double> temperatures = state.fields[temperature];
    std::vector<double>& strains = state.fields[field::eigenstrain];
    strains.resize(body.cell_count());
    on_all_ranks(body.mesh.comm(), [&] {
      for (std::size_t cell = 0; cell < strains.size(); ++cell) {
        const Vector<Dim> centre = centroid(body.mesh.corners(cell));
        const ThermalLaw& law = heat_.laws[body.problem.entry_of[body.mesh.parents[cell]]];
        strains[cell] =
            law.strain({centre, state.time, body.moments(cell, temperatures).of_v()}, heat_.stress_free(centre));
      }
    });
  }

  void begin_step(const StepStart<Dim>& start) const override {
    State<Dim>& state = start.state;
    start.stopwatch.enter(Phase::heat);
    if (!start.cache.has_value())
      start.cache = std::make_shared<Conduction<Dim>>(state.body(), state.conditions(), heat_);
    Conduction<Dim>& conduction = *std::any_cast<std::shared_ptr<Conduction<Dim>>&>(start.cache);
    state.fields[temperature] = conduction.solve(state.fields[previous_temperature], state.time, start.duration);
    derive_fields(state);
  }

  double commit_step(State<Dim>& state) const override {
    state.fields[previous_temperature] = state.fields[temperature];
    return 0;
  }

 private:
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
