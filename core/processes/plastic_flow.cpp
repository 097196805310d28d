#include <algorithm>
#include <variant>

#include "fem/material_points.hpp"
#include "fem/yielding_springs.hpp"
#include "processes/process.hpp"

namespace amrc {
namespace {

constexpr FieldSpec plastic_strain{"plastic_strain", Site::cell, Carry::derive, "plastic_strain", "plastic_strain"};
constexpr FieldSpec plastic_work{"plastic_work", Site::cell, Carry::derive, "plastic_work", "plastic_work"};

/// During a remesh: above 0 where a cell or its springs have yielded.
constexpr FieldSpec has_yielded{"has_yielded", Site::cell, Carry::average};

constexpr const char* total_work = "/plasticity/work";

/// Calls `use(cell, metal, history)` for each cell of a metal.
template <std::size_t Dim, class Use>
void for_each_metal(State<Dim>& state, const Use& use) {
  const std::span<double> histories = state.fields[field::plastic_state];
  for (std::size_t cell = 0; cell < state.body().cell_count(); ++cell)
    if (const auto* metal = std::get_if<Metal>(&state.body().material(cell).solid))
      use(cell, *metal, histories.subspan(cell * PlasticState<Dim>::size, PlasticState<Dim>::size));
}

template <std::size_t Dim>
std::span<double> slips_of(State<Dim>& state, std::size_t cell) {
  constexpr std::size_t size = (Dim + 1) * Dim;
  return state.body().space.facets ? std::span(state.fields[field::spring_slip]).subspan(cell * size, size)
                                   : std::span<double>();
}

/// Turns the slips of a cell's springs into their elastic stretches, or the reverse.
template <std::size_t Dim>
void complement_slips(State<Dim>& state, std::size_t cell) {
  const std::span<double> slips = slips_of(state, cell);
  if (slips.empty()) return;
  const Corners<Dim> offsets = Springs<Dim>(state.body(), cell).offsets(state.fields.u());
  for (std::size_t i = 0; i < slips.size(); ++i) slips[i] = offsets[i / Dim][i % Dim] - slips[i];
}

/// Adds how far each cell's gain of work differs from the means at its nodes.
template <std::size_t Dim>
void note_unevenness(State<Dim>& state, const std::vector<double>& gains) {
  const Body<Dim>& body = state.body();
  std::vector<double> sums(2 * body.node_count(), 0);  // of the work, and of the volume
  for_each_metal(state, [&](std::size_t cell, const Metal& /*metal*/, std::span<double> /*history*/) {
    for (const std::size_t node : body.mesh.cells[cell]) {
      sums[2 * node] += body.geometry[cell].section() * gains[cell];
      sums[2 * node + 1] += body.geometry[cell].section();
    }
  });
  body.mesh.halo.sum(sums, 2);
  std::vector<double>& unevenness = state.fields[field::work_unevenness];
  for_each_metal(state, [&](std::size_t cell, const Metal& /*metal*/, std::span<double> /*history*/) {
    for (std::size_t a = 0; a <= Dim; ++a) {
      const std::size_t node = body.mesh.cells[cell][a];
      unevenness[cell * (Dim + 1) + a] += sums[2 * node] / sums[2 * node + 1] - gains[cell];
    }
  });
}

/// Keeps the history of the metals, and sums their plastic work.
template <std::size_t Dim>
class PlasticFlow final : public Process<Dim> {
 public:
  void initialise(State<Dim>& state) const override {
    const auto add = [&](const FieldSpec& spec, std::size_t size) {
      state.fields.add({&spec, size, std::vector<double>(size * state.body().cell_count(), 0)});
    };
    add(field::plastic_state, PlasticState<Dim>::size);
    add(field::work_unevenness, Dim + 1);
    if (state.body().space.facets) add(field::spring_slip, (Dim + 1) * Dim);
    add(plastic_strain, 1);
    add(plastic_work, 1);
    state.scalars[total_work] = 0;
  }

  void derive_fields(State<Dim>& state) const override {
    std::vector<double>& strains = state.fields[plastic_strain];
    std::vector<double>& works = state.fields[plastic_work];
    strains.assign(state.body().cell_count(), 0);
    works.assign(state.body().cell_count(), 0);
    for_each_metal(state, [&](std::size_t cell, const Metal& metal, std::span<double> history) {
      const PlasticState<Dim> now = PlasticState<Dim>::read(history);
      strains[cell] = now.equivalent_strain;
      works[cell] = metal.plasticity.work(now);
    });
  }

  [[nodiscard]] Columns<Dim> columns() const override {
    return {{"plastic_work"},
            [](const State<Dim>& state) { return std::vector{state.scalars.at(total_work)}; },
            true,
            true};
  }

  /// The stress is the same from the new history as from the old, so the step can be committed before it is measured.
  void end_step(State<Dim>& state, double /*duration*/) const override {
    const Body<Dim>& body = state.body();
    const MaterialPoints<Dim> points(body, state.fields);
    std::vector<double> gains(body.cell_count(), 0);
    double work = 0;
    for_each_metal(state, [&](std::size_t cell, const Metal& metal, std::span<double> history) {
      if (body.space.facets) {
        const YieldingSprings<Dim> springs(body, cell, state.fields, state.fields.u());
        work += springs.work();
        for (std::size_t a = 0; a <= Dim; ++a) std::ranges::copy(springs.slips()[a], &slips_of(state, cell)[a * Dim]);
      }
      const MaterialPoint<Dim> point = points[cell];
      const ReturnMap<Dim> map = MetalResponse<Dim>(metal, point).map();
      const PlasticState<Dim> before = PlasticState<Dim>::read(history);
      const PlasticState<Dim> after = map.state();
      const double gain = metal.plasticity.work(after) - metal.plasticity.work(before);
      gains[cell] = point.degradation * gain;

      // As g falls, the crack takes the driving energy. What that has beyond the elastic energy is plastic work, which
      // the fracture energy counts from then on. Both terms follow the trapezoidal rule.
      const double loss = body.degradation(cell, state.fields[field::previous_v]) - point.degradation;
      const double driving = (metal.driving_energy(map.tensile_energy() + before.weighted_work) +
                              metal.driving_energy(map.tensile_energy() + after.weighted_work)) /
                             2;
      work += body.geometry[cell].volume * ((point.degradation + loss / 2) * gain - loss * (driving - map.energy()));
      after.write(history);
    });
    state.scalars.at(total_work) += body.mesh.comm().sum(work);
    note_unevenness(state, gains);
    derive_fields(state);
  }

  /// A plastic strain fits the displacement of its own mesh alone, and the least misfit would swamp the far smaller
  /// elastic strain. So the elastic strain is carried over in its place, which keeps the stress.
  void before_remesh(State<Dim>& state) const override {
    std::vector<double> marks(state.body().cell_count(), 0);
    const MaterialPoints<Dim> points(state.body(), state.fields);
    for_each_metal(state, [&](std::size_t cell, const Metal& metal, std::span<double> history) {
      PlasticState<Dim> now = PlasticState<Dim>::read(history);
      now.strain = metal.strain(points[cell].gradient).value_or(now.strain).add(-1, now.strain);
      now.write(history);
      if (now.equivalent_strain == 0 && std::ranges::all_of(slips_of(state, cell), std::logical_not())) return;
      marks[cell] = 1;
      complement_slips(state, cell);
    });
    state.fields.add({&has_yielded, 1, std::move(marks)});
  }

  void after_transfer(State<Dim>& state) const override {
    const std::vector<double> marks = state.fields.remove(has_yielded);
    const MaterialPoints<Dim> points(state.body(), state.fields);
    for_each_metal(state, [&](std::size_t cell, const Metal& metal, std::span<double> history) {
      PlasticState<Dim> now = PlasticState<Dim>::read(history);
      now.strain = marks[cell] > 0 ? metal.strain(points[cell].gradient).value_or(now.strain).add(-1, now.strain)
                                   : Tensor<Dim>{};
      now.write(history);
      if (marks[cell] > 0) complement_slips(state, cell);
    });
  }
};

}  // namespace

template <std::size_t Dim>
std::unique_ptr<Process<Dim>> make_plastic_flow(const Problem<Dim>& problem) {
  return problem.solid.plastic ? std::make_unique<PlasticFlow<Dim>>() : nullptr;
}

template std::unique_ptr<Process<2>> make_plastic_flow(const Problem<2>&);
template std::unique_ptr<Process<3>> make_plastic_flow(const Problem<3>&);

}  // namespace amrc
