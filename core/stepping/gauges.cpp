#include "stepping/gauges.hpp"

#include "problem/layout.hpp"

namespace amrc {
namespace {

/// The trapezoidal rule for the work of a step is a sum of two parts, each of which needs the solution at only one of
/// its ends. So no force has to be carried across a remesh. The body starts unloaded, whatever the loads at t = 0.
template <std::size_t Dim>
double work_at(const State<Dim>& state, const std::vector<double>& support, double from, double to) {
  const Halo& halo = state.stage->body.u_mesh().halo;
  double work = 0;
  for (const double time : {from, to}) {
    if (time == 0) continue;
    const Loading loading = state.stage->conditions.loading(time);
    work += (time == to ? 0.5 : -0.5) * inner(halo, support, loading.displacement) +
            (state.time == to ? 0.5 : -0.5) * inner(halo, loading.force, state.fields.u);
  }
  return work;
}

}  // namespace

template <std::size_t Dim>
std::vector<Sampled> probed_fields(const State<Dim>& state) {
  const std::array values = {&state.fields.u, &state.fields.v, &state.temperature};
  std::vector<Sampled> fields;
  for (std::vector<std::string>& names : probed_names(state.stage->body.model(), Dim))
    fields.push_back({std::move(names), values.at(fields.size())});
  return fields;
}

template <std::size_t Dim>
Gauges<Dim>::Gauges(const Problem<Dim>& problem) : problem_(problem), names_(measure_names(problem)) {
  if (problem.spec.output.j_integral.value) j_integral_ = std::make_unique<JIntegral<Dim>>(problem);
}

template <std::size_t Dim>
ElasticState Gauges<Dim>::measure_state(const State<Dim>& state) {
  const Conditions<Dim>& conditions = state.stage->conditions;
  return measure_elastic(state.stage->body, conditions.fixed(), conditions.loading(state.time), state.fields,
                         state.motion.acceleration);
}

template <std::size_t Dim>
void Gauges<Dim>::measure(const State<Dim>& start, const State<Dim>& end, StepRecord& record) {
  const Body<Dim>& body = end.stage->body;
  const Fields& fields = end.fields;
  ElasticState elastic = measure_state(end);
  if (!std::isfinite(elastic.energy))
    throw std::runtime_error("the solution is not finite; check the size of the loads");
  record.cells = body.mesh.comm().count(body.cell_count());
  record.elastic_energy = elastic.energy;
  record.fracture_energy = end.fracture_energy();
  record.external_work = work_at(end, elastic.support, start.time, end.time) +
                         (start.time == 0 ? 0 : work_at(start, support_, start.time, end.time));
  const double rounding = 1e-12 * problem_.spec.materials[0].young * std::pow(problem_.extent, Dim);
  jumps_are_large_ = elastic.in_springs > 0.1 * (elastic.energy + record.fracture_energy) + rounding;
  record.v_min = -body.mesh.comm().max(fields.v.empty() ? -1 : -std::ranges::min(fields.v));

  const auto add = [&](double value) { record.measures.emplace_back(names_[record.measures.size()], value); };
  const std::optional<StopSpec>& stop = problem_.spec.time.stop;
  for (std::size_t index = 0; index < problem_.boundaries.size(); ++index) {
    if (problem_.boundaries[index].name.empty()) continue;
    const Vector<Dim> reaction = end.stage->conditions.reaction(index, end.time, elastic.support);
    std::ranges::for_each(reaction, add);
    if (stop && stop->boundary == index) watched_force_ = norm(reaction);
  }
  if (j_integral_) add((*j_integral_)(body, end.stage->conditions, end.time, fields));
  if (body.model().dynamic) add(kinetic_energy(body, end.motion.velocity, fields.v));
  if (const std::optional<FatigueSpec>& fatigue = body.model().fatigue) {
    add(end.time / fatigue->period.value);
    add(end.crack_length());
  }
  for (const Probe<Dim>& probe : problem_.probes)
    if (!probe.is_line()) std::ranges::for_each(sample(body.mesh, probe, probed_fields(end)), add);
  support_ = std::move(elastic.support);
}

template std::vector<Sampled> probed_fields(const State<2>&);
template std::vector<Sampled> probed_fields(const State<3>&);
template class Gauges<2>;
template class Gauges<3>;

}  // namespace amrc
