#include "problem/boundary.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace amrc {
namespace {

template <std::size_t Dim>
Vector<Dim> evaluate(const std::vector<Expression>& components, const Vector<Dim>& point, double time) {
  Vector<Dim> value{};
  for (std::size_t i = 0; i < components.size(); ++i) value[i] = components[i](point, time);
  return value;
}

}  // namespace

template <std::size_t Dim>
Boundary<Dim>::Boundary(const BoundarySpec& spec, const BaseMesh<Dim>& base, const Parameters& parameters)
    : name(spec.name), place(spec.selector, base, parameters) {
  const auto compile = [&](const std::optional<Formula>& formula) -> std::optional<Expression> {
    if (!formula) return std::nullopt;
    return Expression(*formula, parameters, Variables::position_and_time);
  };
  const auto compile_vector = [&](const std::vector<Formula>& formulas) {
    if (!formulas.empty() && formulas.size() != Dim)
      throw InputError(
          {formulas[0].where, fmt::format("the mesh has {} dimensions", Dim), "Give that many components"});
    std::vector<Expression> components;
    components.reserve(formulas.size());
    for (const Formula& formula : formulas) components.emplace_back(formula, parameters, Variables::position_and_time);
    return components;
  };
  if (const std::optional<Formula>& uz = spec.displacement[2]; Dim == 2 && uz)
    throw InputError({uz->where, "the mesh is 2D", "Remove it; model.plane says what happens in z"});
  for (std::size_t i = 0; i < Dim; ++i) displacement[i] = compile(spec.displacement[i]);
  traction = compile_vector(spec.traction);
  pressure = compile(spec.pressure);
  force = compile_vector(spec.force);
  phase_field = compile(spec.phase_field);

  if (loads_facets() &&
      std::ranges::none_of(base.boundary, [&](const Facet& facet) { return place.has_face(base.vertices(facet)); }))
    throw InputError({spec.where, "a traction or pressure needs a piece of the outer boundary, and none is selected",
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

template struct Boundary<2>;
template struct Boundary<3>;

}  // namespace amrc
