#include "problem/boundary.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace amrc {

template <std::size_t Dim>
std::vector<Expression> compile_vector(const std::vector<Formula>& formulas, const Parameters& parameters) {
  if (!formulas.empty() && formulas.size() != Dim)
    throw InputError({formulas[0].where, fmt::format("the mesh has {} dimensions", Dim), "Give that many components"});
  std::vector<Expression> components;
  components.reserve(formulas.size());
  for (const Formula& formula : formulas) components.emplace_back(formula, parameters, Variables::position_and_time);
  return components;
}

template <std::size_t Dim>
Boundary<Dim>::Boundary(const BoundarySpec& spec, const BaseMesh<Dim>& base, const Parameters& parameters)
    : name(spec.name), place(spec.selector, base, parameters) {
  const auto compile = [&](const std::optional<Formula>& formula) -> std::optional<Expression> {
    if (!formula) return std::nullopt;
    return Expression(*formula, parameters, Variables::position_and_time);
  };
  if (const std::optional<Formula>& uz = spec.displacement[2]; Dim == 2 && uz)
    throw InputError({uz->where, "the mesh is 2D", "Remove it; model.plane says what happens in z"});
  for (std::size_t i = 0; i < Dim; ++i) displacement[i] = compile(spec.displacement[i]);
  traction = compile_vector<Dim>(spec.traction, parameters);
  pressure = compile(spec.pressure);
  force = compile_vector<Dim>(spec.force, parameters);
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
                                  loads_facets() ? "a traction or pressure" : "a flow of heat"),
                      "Choose whole edges or faces, or use at and force for a point"});
}

template <std::size_t Dim>
Vector<Dim> Boundary<Dim>::facet_load(const Vector<Dim>& point, double time, const Vector<Dim>& outward) const {
  return norm(outward) * evaluate(traction, point, time) - (pressure ? (*pressure)(point, time) : 0) * outward;
}

template <std::size_t Dim>
Vector<Dim> Boundary<Dim>::point_load(const Vector<Dim>& point, double time) const {
  return evaluate(force, point, time);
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

template std::vector<Expression> compile_vector<2>(const std::vector<Formula>&, const Parameters&);
template std::vector<Expression> compile_vector<3>(const std::vector<Formula>&, const Parameters&);
template struct Boundary<2>;
template struct Boundary<3>;

}  // namespace amrc
