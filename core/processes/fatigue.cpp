#include <utility>

#include "fem/material_points.hpp"
#include "processes/process.hpp"

namespace amrc {
namespace {

// The fields are nodal, because a remesh leaves the nodes within the window as they are.
constexpr FieldSpec history_field{.name = "fatigue_history", .output_name = "fatigue"};
constexpr FieldSpec energy_field{.name = "fatigue_energy"};  // the degraded energy density at the end of the last step
constexpr FieldSpec gain_field{.name = "fatigue_gain"};      // of the history, in the current cycle
constexpr FieldSpec last_gain_field{.name = "fatigue_last_gain"};  // in the last cycle that was solved

constexpr const char* last_cycle = "/cycles/last";  // the one that has ended last, whether solved or jumped
constexpr const char* last_jump = "/cycles/jump";   // how many were jumped just before the current one

/// The fraction of the toughness that a history leaves.
double toughness_left(double history, double threshold) {
  const double root = 2 * threshold / (std::max(history, threshold) + threshold);
  return root * root;
}

template <std::size_t Dim>
double threshold_of(const Body<Dim>& body, std::size_t cell) {
  const double given = body.problem.spec.materials[body.problem.entry_of[body.mesh.parents[cell]]].fatigue_threshold;
  // Where the toughness varies, so does the default.
  return given > 0 ? given : body.material(cell).crack.toughness / (12 * body.length);
}

template <std::size_t Dim>
std::vector<double> nodal_energy(const Body<Dim>& body, const Fields& fields) {
  const MaterialPoints<Dim> points(body, fields);
  std::vector<double> sums(body.node_count(), 0);
  std::vector<double> weights(body.node_count(), 0);
  for_each_solid(body, [&](std::size_t cell, const auto& solid) {
    const double energy = body.moments(cell, fields.v()).of_vv() * solid.driving(points[cell]).energy;
    for (const int node : body.mesh.cells[cell]) {
      sums[node] += body.geometry[cell].volume * energy;
      weights[node] += body.geometry[cell].volume;
    }
  });
  body.mesh.halo.sum(sums);
  body.mesh.halo.sum(weights);
  for (std::size_t node = 0; node < sums.size(); ++node) sums[node] /= weights[node];
  return sums;
}

/// The model of Carrara, Ambati, Alessi and De Lorenzis (2020). Its history is the sum of all rises of the degraded
/// energy density, and lowers the toughness. At the end of a cycle it may jump over further ones.
template <std::size_t Dim>
class Fatigue final : public Process<Dim> {
 public:
  explicit Fatigue(const FatigueSpec& spec) : spec_(spec) {}

  void initialise(State<Dim>& state) const override {
    for (const FieldSpec* spec : {&history_field, &energy_field, &gain_field, &last_gain_field})
      state.fields.add({spec, 1, std::vector<double>(state.body().node_count(), 0)});
    state.fields.add({&field::toughness_factor});
    state.scalars.insert({{last_cycle, 0}, {last_jump, 0}});
  }

  void derive_fields(State<Dim>& state) const override {
    const Body<Dim>& body = state.body();
    const std::span<const double> history = state.fields[history_field];
    std::vector<double>& factors = state.fields[field::toughness_factor];
    factors.resize(body.cell_count());
    for (std::size_t cell = 0; cell < factors.size(); ++cell)
      factors[cell] = toughness_left(body.moments(cell, history).of_v(), threshold_of(body, cell));
  }

  [[nodiscard]] Columns<Dim> columns() const override {
    return {{"cycle"}, [this](const State<Dim>& state) { return std::vector{state.time / spec_.period.value}; }};
  }

  double commit_step(State<Dim>& state) const override {
    std::vector<double>& energy = state.fields[energy_field];
    std::vector<double>& history = state.fields[history_field];
    std::vector<double>& gain = state.fields[gain_field];
    const std::vector<double> before = std::exchange(energy, nodal_energy(state.body(), state.fields));
    for (std::size_t node = 0; node < energy.size(); ++node) {
      const double rise = std::max(energy[node] - before[node], 0.0);
      history[node] += rise;
      gain[node] += rise;
    }
    const double cycle = std::round(state.time / spec_.period.value);
    const bool ends_cycle = spec_.ends_cycle(state.time) && cycle != state.scalars.at(last_cycle);
    const double jump = ends_cycle ? finish_cycle(state, cycle) : 0;
    derive_fields(state);
    return jump * spec_.period.value;
  }

  /// A tip is unloaded in each cycle, and its peak may come a little later in the next.
  [[nodiscard]] std::optional<double> hold_time(const Material& /*material*/) const override {
    constexpr double cycles_held = 1.4;
    return cycles_held * spec_.period.value;
  }

  [[nodiscard]] bool ends_load_cycle(double time) const override { return spec_.ends_cycle(time); }

 private:
  /// Returns the number of cycles that it has added to the history without solving them.
  double finish_cycle(State<Dim>& state, double cycle) const {
    std::vector<double>& history = state.fields[history_field];
    std::vector<double>& gain = state.fields[gain_field];
    std::vector<double>& last_gain = state.fields[last_gain_field];
    const double jump = spec_.jump && cycle == state.scalars.at(last_cycle) + 1 ? next_jump(state, cycle) : 0;
    const double jumped = std::exchange(state.scalars.at(last_jump), jump);
    for (std::size_t node = 0; node < history.size(); ++node) {
      history[node] += jumped / 2 * (gain[node] - last_gain[node]) + jump * gain[node];
      last_gain[node] = std::exchange(gain[node], 0);
    }
    state.scalars.at(last_cycle) = cycle + jump;
    return jump;
  }

  /// A jump extrapolates one cycle's gain, and the next cycle corrects it to the trapezoidal rule. That correction is
  /// the estimate of the error. A failure cannot be foreseen, so no jump is longer than the error allowed in the life.
  [[nodiscard]] double next_jump(const State<Dim>& state, double cycle) const {
    constexpr double most_growth = 2;  // from one jump to the next, as is usual in the control of step sizes
    constexpr double rounding = 1e-6;
    const Body<Dim>& body = state.body();
    const std::span<const double> history = state.fields[history_field];
    const std::span<const double> gain = state.fields[gain_field];
    const std::span<const double> last_gain = state.fields[last_gain_field];
    const double last = std::max(state.scalars.at(last_jump), 1.0);
    double error = std::numeric_limits<double>::min();
    for (std::size_t cell = 0; cell < body.cell_count(); ++cell) {
      if (body.moments(cell, state.fields.v()).of_v() < body.profile.core_below / 2) continue;  // broken, however tough
      const double threshold = threshold_of(body, cell);
      const double now = body.moments(cell, history).of_v();
      const double correction = last / 2 * (body.moments(cell, gain).of_v() - body.moments(cell, last_gain).of_v());
      error =
          std::max(error, std::abs(toughness_left(now + correction, threshold) / toughness_left(now, threshold) - 1));
    }
    const double allowed = last * std::min(most_growth, std::sqrt(spec_.tolerance / body.mesh.comm().max(error)));
    const double left = body.problem.spec.time.end / spec_.period.value - cycle;
    return std::max(std::floor(std::min({allowed, spec_.tolerance * cycle, left - 1 + rounding})), 0.0);
  }

  const FatigueSpec& spec_;
};

}  // namespace

template <std::size_t Dim>
std::unique_ptr<Process<Dim>> make_fatigue(const Problem<Dim>& problem) {
  return problem.spec.model.fatigue ? std::make_unique<Fatigue<Dim>>(*problem.spec.model.fatigue) : nullptr;
}

template std::unique_ptr<Process<2>> make_fatigue(const Problem<2>&);
template std::unique_ptr<Process<3>> make_fatigue(const Problem<3>&);

}  // namespace amrc
