#include "problem/constraints.hpp"

#include <cmath>
#include <utility>

#include "problem/problem.hpp"
#include "problem/restraint.hpp"

namespace amrc {
namespace {

template <std::size_t Dim>
std::vector<Fluid<Dim>> bind_fluids(const Case& spec, const BaseMesh<Dim>& base) {
  std::vector<Fluid<Dim>> fluids;
  const double length = spec.model.fracture == Fracture::none ? 0 : spec.model.length.value;
  for (const CrackSpec& crack : spec.cracks)
    if (crack.pressure || crack.volume)
      fluids.push_back({crack.name,
                        {{crack}, base, length},
                        point_from<Dim>({crack.points.value[0], crack.points.where}),
                        compile_load(crack.volume ? *crack.volume : *crack.pressure, spec.parameters),
                        crack.volume.has_value()});
  return fluids;
}

template <std::size_t Dim>
void require_linear_in_factor(const Expression& load, const Vector<Dim>& point, double time) {
  constexpr double rounding = 1e-9;
  const auto at = [&](double factor) { return load(point, Instant{time, factor}); };
  for (const double factor : {-1.0, 1e-6, 1e9})
    if (const double slope = at(1) - at(0); std::abs(at(factor) - at(0) - factor * slope) >
                                            rounding * (1 + std::abs(factor)) * (std::abs(at(0)) + std::abs(slope)))
      throw InputError({load.where(), "it is not linear in factor", "Write it as A + B * factor"});
}

template <std::size_t Dim>
void check_factor(const Problem<Dim>& problem) {
  const Case& spec = problem.spec;
  bool is_used = false;
  const auto check = [&](const Expression& load, const Vector<Dim>& point) {
    if (!load.uses("factor")) return;
    if (!spec.control) throw InputError({load.where(), "factor is not known here", "Add [control], or use t"});
    require_linear_in_factor(load, point, spec.time.end);
    is_used = true;
  };
  for (const Boundary<Dim>& boundary : problem.boundaries) {
    int vertex = 0;
    while (vertex + 1 < std::ssize(problem.base.points) && !boundary.place.has_vertex(vertex)) ++vertex;
    for (const Expression* load : boundary.mechanical_conditions()) check(*load, problem.base.points[vertex]);
  }
  for (const Fluid<Dim>& fluid : problem.fluids) check(fluid.given, fluid.point);
  const Vector<Dim> inside = centroid(problem.base.corners(0));
  for (const Expression& load : problem.gravity) check(load, inside);
  for (const std::vector<Expression>& force : problem.body_forces)
    for (const Expression& load : force) check(load, inside);
  if (spec.control && !is_used)
    throw InputError({spec.control->where, "no load uses the variable factor",
                      R"(Write one as uy = "factor", and let no parameter have that name)"});
}

}  // namespace

template <std::size_t Dim>
void bind_constraints(Problem<Dim>& problem, Mistakes& mistakes) {
  const Case& spec = problem.spec;
  if (!problem.cracks.pieces.empty()) mistakes.collect([&] { problem.fluids = bind_fluids(spec, problem.base); });
  mistakes.collect([&] { check_factor(problem); });
  if (spec.control && spec.control->value)
    problem.gauge_target.emplace(*spec.control->value, spec.parameters, Variables::time);

  std::size_t count = unknown::band_energy + 1;
  bool is_constrained = spec.control || !problem.fluids.empty();
  for (Boundary<Dim>& boundary : problem.boundaries) {
    if (boundary.rigid) boundary.rigid->first_unknown = std::exchange(count, count + rigid_modes<Dim>);
    if ((boundary.tool || boundary.normal_displacement) && !problem.surface) problem.surface.emplace(problem.base);
    if (boundary.tool) mistakes.collect([&] { boundary.tool->approach(problem.base, *problem.surface); });
    is_constrained = is_constrained || boundary.rigid || problem.surface;
  }
  for (Fluid<Dim>& fluid : problem.fluids) fluid.unknown = count++;
  mistakes.collect([&] { restrain(problem); });
  problem.unknown_count = is_constrained || !problem.anchors.empty() ? count : 0;
  if (const ModelSpec& model = problem.spec.model;
      model.is_explicit && (problem.is_constrained() || model.unilateral()))
    mistakes.add(
        {{problem.spec.time.where.file, 0, "model.scheme"},
         "the explicit scheme does not go with closure, a split, tools, fluids, or rigid or sliding boundaries",
         "Remove it"});
}

template void bind_constraints(Problem<2>&, Mistakes&);
template void bind_constraints(Problem<3>&, Mistakes&);

}  // namespace amrc
