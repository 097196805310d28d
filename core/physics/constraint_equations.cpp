#include "physics/constraint_equations.hpp"

#include "fem/dissipation.hpp"

namespace amrc {

using Unknowns = std::span<const double>;

template <std::size_t Dim>
ConstraintEquations<Dim>::ConstraintEquations(const Body<Dim>& body) : body_(body) {
  if (body.problem.gauge_target) gauge_ = gauge_weights(body, body.problem.gauges[body.problem.spec.control->gauge]);
}

template <std::size_t Dim>
ConstraintEquation ConstraintEquations<Dim>::by_gauge(double time) const {
  ConstraintEquation equation{
      .unknown = unknown::factor,
      .rest = [target = (*body_.problem.gauge_target)({}, time)](Unknowns /*unknowns*/) { return -target; },
      .weights = std::vector<double>(body_.space.size(), 0)};
  for (const auto& [place, weight] : gauge_.weights) equation.weights[place] += weight;
  return equation;
}

/// D - wanted + S (factor - aim) / scale = 0; processes/dissipation_control.cpp says why.
template <std::size_t Dim>
ConstraintEquation ConstraintEquations<Dim>::by_dissipation(const Aim& aim, Fields& fields) const {
  if (aim.scale == 0)
    return {unknown::factor, [aim](Unknowns unknowns) { return unknowns[unknown::factor] - aim.factor; }};
  StepDissipation dissipation = step_dissipation(body_, fields);
  double& band_energy = fields.unknowns[unknown::band_energy];
  band_energy = std::max({band_energy, dissipation.band_energy, aim.least_band_energy});
  ConstraintEquation equation{.unknown = unknown::factor,
                              .rest =
                                  [aim, band_energy](Unknowns unknowns) {
                                    return band_energy * (unknowns[unknown::factor] - aim.factor) / aim.scale -
                                           aim.dissipation;
                                  },
                              .weights = std::move(dissipation.weights)};
  if (!body_.space.facets)
    for (const double start : fields[field::previous_u]) equation.by_softening.push_back(start / 2);
  return equation;
}

template <std::size_t Dim>
ConstraintEquation ConstraintEquations<Dim>::of_fluid(const Fluid<Dim>& fluid, const FluidOpening& opening,
                                                      double time) const {
  const double own = fluid.gives_volume ? body_.mesh.comm().sum(opening.compliance) : 1;
  const double per_thickness = fluid.gives_volume ? 1 / body_.problem.spec.model.thickness : 1;
  return {.unknown = fluid.unknown,
          .rest =
              [&fluid, own, per_thickness, time](Unknowns unknowns) {
                return own * unknowns[fluid.unknown] - per_thickness * fluid.value({time, unknowns[unknown::factor]});
              },
          .weights = fluid.gives_volume ? opening.forces : std::vector<double>()};
}

template <std::size_t Dim>
std::vector<ConstraintEquation> ConstraintEquations<Dim>::at(const Loading& loading,
                                                             std::span<const FluidOpening> fluids,
                                                             Fields& fields) const {
  const Problem<Dim>& problem = body_.problem;
  const double time = loading.instant.time;
  std::vector<ConstraintEquation> equations;
  if (problem.spec.control)
    equations.push_back(problem.gauge_target ? by_gauge(time) : by_dissipation(loading.aim, fields));
  for (std::size_t k = 0; k < fluids.size(); ++k) equations.push_back(of_fluid(problem.fluids[k], fluids[k], time));
  const double scale = loading.inertia.load_factor / problem.spec.model.thickness;
  for (const Boundary<Dim>& boundary : problem.boundaries)
    for (std::size_t mode = 0; boundary.rigid && mode < rigid_modes<Dim>; ++mode)
      if (const Rigid<Dim>& rigid = *boundary.rigid; rigid.is_free[mode])
        equations.push_back({rigid.first_unknown + mode,
                             [&rigid, mode, scale, time](Unknowns unknowns) {
                               return -scale * rigid.load(mode, {time, unknowns[unknown::factor]});
                             },
                             true});
  return equations;
}

template class ConstraintEquations<2>;
template class ConstraintEquations<3>;

}  // namespace amrc
