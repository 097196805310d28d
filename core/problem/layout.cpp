#include "problem/layout.hpp"

#include <fmt/format.h>

#include "input/document.hpp"
#include "mesh/node_key.hpp"

namespace amrc {

template <std::size_t Dim>
Layout layout_of(const Problem<Dim>& problem) {
  std::uint64_t mesh = 0;
  for (const Cell<Dim>& cell : problem.base.cells)
    for (const int vertex : cell) mesh = mix(mesh, vertex);
  // Rounded, since another machine may differ in the last digit of a built-in shape.
  const double unit = std::ldexp(1, std::ilogb(1.1 * problem.extent) - 16);
  for (const Vector<Dim>& point : problem.base.points)
    for (const double coordinate : point) mesh = mix(mesh, std::llround(coordinate / unit + 0.123));
  std::uint64_t levels = 0;
  for (const int level : problem.levels) levels = mix(levels, level);
  const ModelSpec& model = problem.spec.model;
  // Stored checkpoints hold these parts, so a new option adds to one of them, and only when it is used.
  std::string cracks;
  for (const CrackSpec& crack : problem.spec.cracks) {
    for (const std::vector<double>& point : crack.points.value) cracks += fmt::format(" {:g}", fmt::join(point, ","));
    cracks += fmt::format(" {:g} {:g}", fmt::join(crack.normal.value, ","), crack.radius);
  }
  std::string constraints = problem.is_constrained() ? fmt::format(" {} unknowns", problem.unknown_count) : "";
  if (problem.spec.control && !problem.gauge_target) constraints += " dissipation";
  Json measured = {problem.spec.output.j_integral.value, model.fatigue.has_value()};
  for (const Boundary<Dim>& boundary : problem.boundaries)
    if (!boundary.name.empty()) measured.push_back("boundary " + boundary.name);
  for (const Probe<Dim>& probe : problem.probes)
    if (!probe.is_line())
      measured.push_back("probe " + probe.name + (problem.spec.output.stress ? " with stress" : ""));
  if (model.plastic) constraints += model.finite_strain ? " finite plastic" : " plastic";
  return {{"the base mesh", std::to_string(mesh) + cracks},
          {"the size of fine cells", fmt::format("{} {}", levels, problem.spec.adapt.mode == AdaptMode::uniform)},
          {"the analysis, the element or heat",
           fmt::format("{} {} {}{}", model.dynamic, model.element == Element::crouzeix_raviart, model.heat,
                       model.unilateral() ? " unilateral" : "") +
               constraints},
          {columns_part, measured.dump()}};
}

template Layout layout_of(const Problem<2>&);
template Layout layout_of(const Problem<3>&);

}  // namespace amrc
