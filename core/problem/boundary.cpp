#include "problem/boundary.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace amrc {

template <std::size_t Dim>
Boundary<Dim>::Boundary(const BoundarySpec& spec, const BaseMesh<Dim>& base, const Case& of)
    : name(spec.name), place(spec.tool ? Place<Dim>(base) : Place<Dim>(spec.selector, base, of.parameters)) {
  const Parameters& parameters = of.parameters;
  const auto compile = [&](const std::optional<Formula>& formula) { return compile_load(formula, parameters); };
  if (const std::optional<Formula>& uz = spec.displacement[2]; Dim == 2 && uz)
    throw InputError({uz->where, "the mesh is 2D", "Remove it; model.plane says what happens in z"});
  if (spec.tool) {
    tool.emplace(spec, base, parameters);
  } else if (spec.rigid) {
    rigid.emplace(spec, of, place, base);
  } else {
    for (std::size_t i = 0; i < Dim; ++i) displacement[i] = compile(spec.displacement[i]);
    force = compile_vector<Dim>(spec.force, parameters);
  }
  normal_displacement = compile(spec.normal_displacement);
  traction = compile_vector<Dim>(spec.traction, parameters);
  pressure = compile(spec.pressure);
  phase_field = compile(spec.phase_field);
  temperature = compile(spec.temperature);
  heat_flux = compile(spec.heat_flux);
  ambient = compile(spec.ambient);
  if (spec.film_coefficient)
    film_coefficient.emplace(*spec.film_coefficient, parameters, Variables::position_time_and_temperature);

  if (acts_on_facets() &&
      std::ranges::none_of(base.boundary, [&](const Facet& facet) { return place.has_face(base.vertices(facet)); }))
    throw InputError({spec.where,
                      fmt::format("{} needs a piece of the outer boundary, and none is selected",
                                  loads_facets()        ? "a traction or pressure"
                                  : normal_displacement ? "un"
                                                        : "a flow of heat"),
                      "Choose whole edges or faces, or use at and force for a point"});
}

template <std::size_t Dim>
Vector<Dim> Boundary<Dim>::facet_load(const Vector<Dim>& point, const Instant& instant,
                                      const Vector<Dim>& outward) const {
  return norm(outward) * evaluate(traction, point, instant) - (pressure ? (*pressure)(point, instant) : 0) * outward;
}

template <std::size_t Dim>
Vector<Dim> Boundary<Dim>::point_load(const Vector<Dim>& point, const Instant& instant) const {
  return evaluate(force, point, instant);
}

template <std::size_t Dim>
std::vector<const Expression*> Boundary<Dim>::mechanical_conditions() const {
  std::vector<const Expression*> all;
  const auto add_given = [&](std::span<const std::optional<Expression>> some) {
    for (const std::optional<Expression>& each : some)
      if (each) all.push_back(&*each);
  };
  add_given(displacement);
  add_given({&normal_displacement, 1});
  add_given({&pressure, 1});
  if (rigid) {
    add_given(rigid->prescribed);
    add_given(rigid->loads);
  }
  for (const std::vector<Expression>* vector : {&traction, tool ? &tool->motion : &force})
    for (const Expression& component : *vector) all.push_back(&component);
  return all;
}

template <std::size_t Dim>
double Boundary<Dim>::phase_field_at(const Vector<Dim>& point, double time) const {
  if (!phase_field) throw std::logic_error("this boundary prescribes no v");
  const double value = (*phase_field)(point, time);
  if (value >= 0 && value <= 1) return value;
  throw InputError({phase_field->where(),
                    fmt::format("is {:g} at ({:g}), t = {:g}", value, fmt::join(point, ", "), time),
                    "Keep it between 0 and 1"});
}

template struct Boundary<2>;
template struct Boundary<3>;

}  // namespace amrc
