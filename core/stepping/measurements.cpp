#include "stepping/measurements.hpp"

#include <fmt/format.h>

#include "fem/gauge.hpp"
#include "fem/j_integral.hpp"
#include "fem/sampling.hpp"
#include "fem/stress_intensity.hpp"
#include "parallel/shared_failure.hpp"

namespace amrc {
namespace {

/// The trapezoidal rule for the work of a step is a sum of two parts, each of which needs the solution at only one of
/// its ends. So no force has to be carried across a remesh. The body starts unloaded, whatever the loads at t = 0.
template <std::size_t Dim>
double work_at(const State<Dim>& own, const std::vector<double>& support, const State<Dim>& from,
               const State<Dim>& to) {
  const Halo& halo = own.body().space.nodes.halo;
  const std::vector<double>& u = own.fields.u();
  const double own_half = &own == &to ? 0.5 : -0.5;
  double work = 0;
  for (const State<Dim>* end : {&from, &to}) {
    if (end->time == 0) continue;
    const Loading loading = own.conditions().loading(end->time, end->fields.unknowns);
    work += (end == &to ? 0.5 : -0.5) * (inner(halo, support, loading.displacement) +
                                         own.conditions().seats().work(own.instant(), loading.instant, u, support)) +
            own_half * inner(halo, loading.force, u);
    for (const Fluid<Dim>& fluid : own.body().problem.fluids)
      work += own_half * end->fields.unknowns[fluid.unknown] *
              fluid_volume(own.body(), own.conditions().boundary(), own.fields, fluid.unknown);
  }
  return work;
}

template <std::size_t Dim>
Columns<Dim> j_integral_column(const Problem<Dim>& problem) {
  return {{"j_integral"}, [integral = JIntegral<Dim>(problem)](const State<Dim>& state) {
            return std::vector{integral(state.body(), state.conditions(), state.time, state.fields)};
          }};
}

template <std::size_t Dim>
Columns<Dim> probe_columns(const Probe<Dim>& probe, const Fields& fields) {
  std::vector<std::string> names = probed_names(fields);
  for (std::string& name : names) name.insert(0, "probe_" + probe.name + '_');
  return {names, [&probe](const State<Dim>& state) { return sample(state.body().mesh, probe, state.fields); }};
}

template <std::size_t Dim>
std::vector<std::string> component_names(const std::string& stem) {
  std::vector<std::string> names;
  for (std::size_t i = 0; i < Dim; ++i) names.push_back(stem + '_' + "xyz"[i]);
  return names;
}

template <std::size_t Dim>
Columns<Dim> displacement_columns(const Problem<Dim>& problem, std::size_t boundary) {
  return {component_names<Dim>("displacement_" + problem.boundaries[boundary].name),
          [boundary](const State<Dim>& state) {
            const Boundary<Dim>& given = state.body().problem.boundaries[boundary];
            if (given.rigid) {
              const typename Rigid<Dim>::Motion motion = given.rigid->motion(state.instant(), state.fields.unknowns);
              return std::vector(motion.begin(), motion.begin() + Dim);
            }
            const Vector<Dim> mean = given.tool ? given.tool->displacement(state.instant())
                                                : state.conditions().mean_displacement(boundary, state.fields.u());
            return std::vector(mean.begin(), mean.end());
          }};
}

template <std::size_t Dim>
Columns<Dim> fluid_columns(const Fluid<Dim>& fluid) {
  return {{"pressure_" + fluid.name, "volume_" + fluid.name}, [&fluid](const State<Dim>& state) {
            return std::vector{
                state.fields.unknowns[fluid.unknown],
                state.body().problem.spec.model.thickness *
                    fluid_volume(state.body(), state.conditions().boundary(), state.fields, fluid.unknown)};
          }};
}

template <std::size_t Dim>
Columns<Dim> gauge_column(const Probe<Dim>& gauge) {
  return {{"gauge_" + gauge.name}, [&gauge](const State<Dim>& state) {
            double opening = 0;
            for (const auto& [place, weight] : gauge_weights(state.body(), gauge).weights)
              opening += weight * state.fields.u()[place];
            return std::vector{state.body().mesh.comm().sum(opening)};
          }};
}

template <std::size_t Dim>
Columns<Dim> stress_columns(const Probe<Dim>& probe) {
  std::vector<std::string> names = stress_names(Dim);
  for (std::string& name : names) name.insert(0, "probe_" + probe.name + '_');
  return {names, [&probe](const State<Dim>& state) {
            return sample(state.body().mesh, probe, nodal_stress(state.body(), state.fields));
          }};
}

Columns<2> stress_intensity_columns(const CrackTip& tip, std::size_t number) {
  return {{fmt::format("k1_tip{}", number), fmt::format("k2_tip{}", number)}, [tip](const State<2>& state) {
            const Vector<2> factors = stress_intensity(tip, state.body(), state.conditions(), state.time, state.fields);
            return std::vector(factors.begin(), factors.end());
          }};
}

}  // namespace

template <std::size_t Dim>
Columns<Dim> Measurements<Dim>::reaction_columns(std::size_t boundary) {
  return {component_names<Dim>("reaction_" + problem_.boundaries[boundary].name),
          [this, boundary](const State<Dim>& state) {
            const Vector<Dim> reaction =
                state.conditions().reaction(boundary, state.instant(), state.fields.u(), findings_.elastic.support);
            findings_.largest_force = std::max(findings_.largest_force, norm(reaction));
            if (const auto& stop = problem_.spec.time.stop; stop && stop->boundary == boundary)
              findings_.watched_force = norm(reaction);
            return std::vector(reaction.begin(), reaction.end());
          },
          true};
}

template <std::size_t Dim>
Columns<Dim> Measurements<Dim>::turn_columns(std::size_t boundary) {
  std::vector<std::string> names;
  for (const char* kind : {"rotation_", "moment_"})
    std::ranges::copy(Dim == 2 ? std::vector{kind + problem_.boundaries[boundary].name}
                               : component_names<Dim>(kind + problem_.boundaries[boundary].name),
                      std::back_inserter(names));
  return {names, [this, boundary](const State<Dim>& state) {
            const auto motion = problem_.boundaries[boundary].rigid->motion(state.instant(), state.fields.unknowns);
            const auto reaction =
                problem_.spec.model.thickness *
                state.conditions().rigid_reaction(boundary, state.instant(), state.fields, findings_.elastic.support);
            std::vector values(motion.begin() + Dim, motion.end());
            values.insert(values.end(), reaction.begin() + Dim, reaction.end());
            return values;
          }};
}

template <std::size_t Dim>
void Measurements<Dim>::add_constraint_columns() {
  if (problem_.spec.control)
    columns_.push_back({{"load_factor"}, [](const State<Dim>& state) { return std::vector{state.instant().factor}; }});
  for (std::size_t index = 0; index < problem_.boundaries.size(); ++index)
    if (const Boundary<Dim>& boundary = problem_.boundaries[index];
        boundary.rigid && !boundary.name.empty() && !problem_.spec.model.axisymmetric())
      columns_.push_back(turn_columns(index));
  for (const Fluid<Dim>& fluid : problem_.fluids)
    if (!fluid.name.empty()) columns_.push_back(fluid_columns(fluid));
}

/// Released columns keep their places, so a new one goes at the end.
template <std::size_t Dim>
Measurements<Dim>::Measurements(const State<Dim>& initial, const Processes<Dim>& processes)
    : problem_(initial.body().problem), processes_(processes) {
  for (std::size_t index = 0; index < problem_.boundaries.size(); ++index)
    if (!problem_.boundaries[index].name.empty()) columns_.push_back(reaction_columns(index));
  if (problem_.spec.output.j_integral.value) columns_.push_back(j_integral_column(problem_));
  for (const auto& process : processes)
    if (Columns<Dim> own = process->columns(); !own.names.empty() && !own.is_late) columns_.push_back(std::move(own));
  for (const Probe<Dim>& probe : problem_.probes)
    if (!probe.is_line()) columns_.push_back(probe_columns(probe, initial.fields));
  if (initial.body().can_crack())
    columns_.push_back({{"dissipated_energy"},
                        [this](const State<Dim>& /*state*/) { return std::vector{findings_.dissipated_energy}; },
                        true});
  for (const auto& process : processes)
    if (Columns<Dim> own = process->columns(); own.is_late) columns_.push_back(std::move(own));
  for (std::size_t index = 0; index < problem_.boundaries.size(); ++index)
    if (!problem_.boundaries[index].name.empty()) columns_.push_back(displacement_columns(problem_, index));
  for (const Probe<Dim>& gauge : problem_.gauges) columns_.push_back(gauge_column(gauge));
  add_constraint_columns();

  for (const Probe<Dim>& probe : problem_.probes)
    if (problem_.spec.output.stress && !probe.is_line()) columns_.push_back(stress_columns(probe));
  if constexpr (Dim == 2)
    for (const CrackTip& tip : find_crack_tips(problem_)) {
      tips_.push_back(tip.point);
      columns_.push_back(stress_intensity_columns(tip, tips_.size()));
    }
  for (const Columns<Dim>& columns : columns_) names_.insert(names_.end(), columns.names.begin(), columns.names.end());
}

template <std::size_t Dim>
void Measurements<Dim>::resume(const State<Dim>& state, std::vector<std::string> names) {
  if (names.size() > names_.size() || !std::equal(names.begin(), names.end(), names_.begin()))
    throw std::runtime_error(
        "the checkpoint differs from the case in the columns of history.csv; start a new job instead");
  names_ = std::move(names);
  if (state.time > 0) findings_.elastic = state.elastic();
}

template <std::size_t Dim>
void Measurements<Dim>::measure(const State<Dim>& start, const State<Dim>& end, StepRecord& record) {
  const Body<Dim>& body = end.body();
  const std::vector<double>& v = end.fields.v();
  ElasticState elastic = end.elastic();
  if (!std::isfinite(elastic.energy)) throw SharedFailure("the solution is not finite; check the size of the loads");

  record.cells = end.discretisation->total_cells;
  record.elastic_energy = elastic.energy;
  record.fracture_energy = end.fracture_energy();
  record.external_work += work_at(end, elastic.support, start, end) +
                          (start.time == 0 ? 0 : work_at(start, findings_.elastic.support, start, end));
  record.v_min = -body.mesh.comm().max(v.empty() ? -1 : -std::ranges::min(v));

  findings_ = {std::move(elastic), record.external_work - record.elastic_energy};
  for (const auto& process : processes_) findings_.dissipated_energy += process->energy_supplied(end);
  for (const Columns<Dim>& columns : columns_)
    for (const double value : columns.values(end))
      if (const std::size_t index = record.measures.size(); index < names_.size())
        record.measures.emplace_back(names_[index],
                                     columns.is_per_thickness ? problem_.spec.model.thickness * value : value);
}

template class Measurements<2>;
template class Measurements<3>;

}  // namespace amrc
