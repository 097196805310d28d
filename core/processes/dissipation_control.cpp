#include <cmath>
#include <numbers>
#include <numeric>
#include <utility>

#include "fem/dissipation.hpp"
#include "mesh/bounding_box.hpp"
#include "processes/process.hpp"

namespace amrc {
namespace {

constexpr const char* aim = "/control/aim";
constexpr const char* first_factor = "/control/start";  // the factor at the start of the step
constexpr const char* tries = "/control/tries";         // in this step
constexpr const char* last_aim = "/control/last_aim";
constexpr const char* last_error = "/control/last_error";
constexpr const char* dissipation_offset =
    "/control/offset";  // what this step has dissipated, less its integral on this mesh
constexpr const char* before_transfer = "/control/before_transfer";  // that integral on the last mesh
constexpr const char* dead_energy = "/control/dead_energy";
constexpr const char* on_path = "/control/on_path";  // the steps in a row that have dissipated what was wanted

constexpr double most_growth = 0.25;  // of the factor in a step, while nothing breaks
constexpr double tolerated = 0.05;    // of the energy that is wanted
constexpr int most_tries = 12;        // the last one stands: it is an equilibrium like the others

/// Finds the factor at which a step dissipates a given energy.
///
/// Imposed in each sweep, that condition would be singular before the body cracks, and would overcorrect after. So the
/// sweeps are given a softer one, D - wanted + S (factor - aim) / scale = 0. With S the energy in the damaged band, it
/// amounts to prescribing that band's opening, which is stable through a snap-back. Once the sweeps have converged, the
/// aim is corrected until the last term hardly counts.
template <std::size_t Dim>
class DissipationControl final : public Process<Dim> {
 public:
  explicit DissipationControl(const Problem<Dim>& problem)
      : wanted_(problem.spec.control->dissipation / problem.spec.model.thickness) {
    const ModelSpec& model = problem.spec.model;
    const Vector<Dim> sides = BoundingBox<Dim>(problem.base.points).sides();
    const double front = Dim == 3 ? std::ranges::min(sides) : model.axisymmetric() ? std::numbers::pi * sides[0] : 1;
    // A tip advances by about eps in a sweep, and the factor may not answer that by more than it has driven it.
    least_band_energy_ = std::max(wanted_, problem.materials.front().crack.toughness * model.length.value * front);
  }

  void initialise(State<Dim>& state) const override {
    state.fields.add({&field::previous_u, Dim, std::vector<double>(state.body().node_count() * Dim, 0)});
    for (const char* name :
         {aim, first_factor, tries, last_aim, last_error, dissipation_offset, before_transfer, dead_energy, on_path})
      state.scalars[name] = 0;
  }

  void begin_step(const StepStart<Dim>& step) const override {
    const std::map<std::string, double>& memory = step.state.scalars;
    step.loading.aim = {memory.at(aim), std::abs(memory.at(first_factor)), least_band_energy_,
                        wanted_ - memory.at(dissipation_offset)};
  }

  void before_remesh(State<Dim>& state) const override { state.scalars.at(before_transfer) = on_this_mesh(state); }

  /// What has gone into the wake still counts. A gain is an error of the carried u, which the next solve removes.
  void after_remesh(State<Dim>& state, const std::vector<std::uint8_t>& /*severed*/) const override {
    const double before = std::max(state.scalars.at(before_transfer), 0.0);
    state.scalars.at(dissipation_offset) += std::clamp(before - on_this_mesh(state), 0.0, before);
  }

  bool settles(State<Dim>& state) const override {
    ++state.scalars.at(tries);
    return state.scalars.at(first_factor) == 0 ? has_found_scale(state) : has_met_aim(state);
  }

  double commit_step(State<Dim>& state) const override {
    std::map<std::string, double>& memory = state.scalars;
    const double factor = state.instant().factor;
    const double before = std::exchange(memory.at(first_factor), factor);
    memory.at(on_path) = before != 0 && memory.at(last_error) > -wanted_ / 2 ? memory.at(on_path) + 1 : 0;
    memory.at(aim) =
        factor * (memory.at(on_path) > 1 ? std::clamp(factor / before, 1 - most_growth, 1 + most_growth) : 1);
    if (memory.at(on_path) == 0)
      memory.at(aim) += std::abs(factor) * (most_growth - wanted_ / least_band_energy_);  // as if nothing broke
    memory.at(tries) = memory.at(dissipation_offset) = state.fields.unknowns[unknown::band_energy] = 0;
    std::vector<double>& previous_u = state.fields[field::previous_u];
    std::copy_n(state.fields.u().begin(), previous_u.size(), previous_u.begin());
    return 0;
  }

 private:
  static double on_this_mesh(const State<Dim>& state) {
    const std::vector<double> weights = step_dissipation(state.body(), state.fields).weights;
    return state.body().mesh.comm().sum(
        std::inner_product(weights.begin(), weights.end(), state.fields.u().begin(), 0.0));
  }

  /// The first step raises the factor from nothing, until it has stored about the energy of one step.
  bool has_found_scale(State<Dim>& state) const {
    constexpr double tiny_factor = 1e-15;
    constexpr double most_leap = 30;  // a tool may yet have to close a gap
    constexpr int most_leaps = 60;
    std::map<std::string, double>& memory = state.scalars;
    const double energy = state.elastic().energy;
    if (memory.at(tries) == 1) memory.at(dead_energy) = energy;
    const double stored = std::abs(energy - memory.at(dead_energy));
    if ((stored > wanted_ / 2 && stored < 2 * wanted_) || memory.at(tries) == most_leaps) return true;
    memory.at(aim) = std::max(
        tiny_factor, memory.at(aim) * (stored > 0 ? std::min(std::sqrt(wanted_ / stored), most_leap) : most_leap));
    return false;
  }

  bool has_met_aim(State<Dim>& state) const {
    std::map<std::string, double>& memory = state.scalars;
    const double error = memory.at(dissipation_offset) + on_this_mesh(state) - wanted_;
    const double error_before = std::exchange(memory.at(last_error), error);
    const double aim_before = std::exchange(memory.at(last_aim), memory.at(aim));
    const double scale = std::abs(memory.at(first_factor));
    const double room = memory.at(first_factor) + most_growth * scale - state.instant().factor;
    if (std::abs(error) <= tolerated * wanted_ || (error < 0 && room < tolerated * scale) ||
        memory.at(tries) == most_tries)
      return true;

    // The error's slope is this on a level path, and 0 while nothing breaks. So the secant may lengthen each move, but
    // only by degrees.
    const double level = state.fields.unknowns[unknown::band_energy] / scale;
    const double secant = memory.at(tries) > 1 ? (error - error_before) / (memory.at(aim) - aim_before) : level;
    const double slope = std::clamp(secant, level * std::exp2(1 - memory.at(tries)), 4 * level);
    memory.at(aim) += error < 0 ? std::min(-error / slope, room) : std::max(-error / slope, -most_growth * scale);
    return false;
  }

  double wanted_;
  double least_band_energy_;
};

}  // namespace

template <std::size_t Dim>
std::unique_ptr<Process<Dim>> make_dissipation_control(const Problem<Dim>& problem) {
  return problem.spec.control && !problem.gauge_target ? std::make_unique<DissipationControl<Dim>>(problem) : nullptr;
}

template std::unique_ptr<Process<2>> make_dissipation_control(const Problem<2>&);
template std::unique_ptr<Process<3>> make_dissipation_control(const Problem<3>&);

}  // namespace amrc
