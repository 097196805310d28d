#include "problem/rigid.hpp"

#include <cmath>

namespace amrc {
namespace {

/// The centroid of the outer facets of a place or, if it has none, of its vertices.
template <std::size_t Dim>
Vector<Dim> centroid_of(const Place<Dim>& place, const BaseMesh<Dim>& base) {
  Vector<Dim> sum{};
  double total = 0;
  const auto add = [&](const Vector<Dim>& point, double weight) {
    sum += weight * point;
    total += weight;
  };
  for (const Facet& facet : base.boundary)
    if (place.has_face(base.vertices(facet)))
      add(centroid(at_nodes(base.points, base.vertices(facet))),
          norm(base.geometry(facet.cell).facet_vector(facet.opposite)));
  const bool has_facets = total > 0;
  for (int vertex = 0; vertex < std::ssize(base.points) && !has_facets; ++vertex)
    if (place.has_vertex(vertex)) add(base.points[vertex], 1);
  return (1 / total) * sum;
}

/// Puts a rotation or a moment into the last of the modes.
template <std::size_t Dim>
void compile_turn(const std::vector<Formula>& formulas, const Parameters& parameters,
                  std::span<std::optional<Expression>> modes) {
  if (!formulas.empty() && formulas.size() != rigid_modes<Dim> - Dim)
    throw InputError({formulas[0].where, Dim == 2 ? "the mesh is 2D" : "the mesh is 3D",
                      Dim == 2 ? "Give one value, about z" : "Give a vector, such as [0, 0, 1]"});
  for (std::size_t k = 0; k < formulas.size(); ++k) modes[Dim + k] = compile_load(formulas[k], parameters);
}

}  // namespace

template <std::size_t Dim>
Rigid<Dim>::Rigid(const BoundarySpec& spec, const Case& of, const Place<Dim>& place, const BaseMesh<Dim>& base)
    : centre(spec.rigid->centre.value.empty() ? centroid_of(place, base) : point_from<Dim>(spec.rigid->centre)),
      turns_exactly(of.model.finite_strain) {
  std::vector<Expression> force = compile_vector<Dim>(spec.force, of.parameters);
  std::ranges::move(force, loads.begin());
  for (std::size_t i = 0; i < Dim; ++i) prescribed[i] = compile_load(spec.displacement[i], of.parameters);
  compile_turn<Dim>(spec.rigid->rotation, of.parameters, prescribed);
  compile_turn<Dim>(spec.rigid->moment, of.parameters, loads);
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const std::optional<Formula>& given = spec.rigid->rotation_about[axis];
    if (given && Dim == 2 && axis < 2) throw InputError({given->where, "the mesh is 2D", "Give rotation instead"});
    if (given) prescribed[rigid_modes<Dim> - 3 + axis] = compile_load(given, of.parameters);
  }
  for (std::size_t mode = 0; mode < is_free.size(); ++mode) {
    is_free[mode] = !prescribed[mode] && (!of.model.axisymmetric() || mode == 1);  // a ring can only slide along y
    if (!is_free[mode] && loads[mode] && (!loads[mode]->is_constant() || load(mode, {}) != 0))
      throw InputError({loads[mode]->where(), "it pushes the boundary in a direction in which that is held",
                        "Give 0 for that component, or leave the motion free"});
  }
}

template <std::size_t Dim>
typename Rigid<Dim>::Motion Rigid<Dim>::motion(const Instant& instant, std::span<const double> unknowns) const {
  Motion values{};
  for (std::size_t mode = 0; mode < values.size(); ++mode) {
    if (prescribed[mode]) values[mode] = (*prescribed[mode])(centre, instant);
    if (is_free[mode] && !unknowns.empty()) values[mode] = unknowns[first_unknown + mode];
  }
  return values;
}

/// Rodrigues's formula, with the rotation vector w: (R - I) r = sin|w| / |w| w x r + (1 - cos|w|) / |w|^2 w x (w x r).
template <std::size_t Dim>
Vector<Dim> Rigid<Dim>::displacement(const Vector<Dim>& point, const Motion& of_centre) const {
  const auto turned = [&](const Vector<Dim>& arm) {
    Vector<Dim> sum{};
    for (std::size_t mode = Dim; mode < of_centre.size(); ++mode) sum += of_centre[mode] * rigid_mode(mode, arm);
    return sum;
  };
  Vector<Dim> moved = turned(point - centre);
  double angle = 0;
  for (std::size_t mode = Dim; mode < of_centre.size(); ++mode) angle = std::hypot(angle, of_centre[mode]);
  if (turns_exactly && angle > 0)
    moved = (std::sin(angle) / angle) * moved + (2 * std::pow(std::sin(angle / 2) / angle, 2)) * turned(moved);
  for (std::size_t i = 0; i < Dim; ++i) moved[i] += of_centre[i];
  return moved;
}

template struct Rigid<2>;
template struct Rigid<3>;

}  // namespace amrc
