#include "problem/layout.hpp"

#include <fmt/format.h>

#include "input/document.hpp"
#include "mesh/node_key.hpp"

namespace amrc {

namespace {

template <std::size_t Dim>
std::string equations_of(const Problem<Dim>& problem) {
  const ModelSpec& model = problem.spec.model;
  std::string text = fmt::format("{} {} {}", model.dynamic, model.element == Element::crouzeix_raviart, model.heat);
  if (model.unilateral()) text += " unilateral";
  if (problem.is_constrained()) text += fmt::format(" {} unknowns", problem.unknown_count);
  if (problem.spec.control && !problem.gauge_target) text += " dissipation";
  if (model.plastic) text += model.finite_strain ? " finite plastic" : " plastic";
  return text;
}

}  // namespace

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
  Json measured = {problem.spec.output.j_integral.value, model.fatigue.has_value()};
  for (const Boundary<Dim>& boundary : problem.boundaries)
    if (!boundary.name.empty()) measured.push_back("boundary " + boundary.name);
  for (const Probe<Dim>& probe : problem.probes)
    if (!probe.is_line())
      measured.push_back("probe " + probe.name + (problem.spec.output.stress ? " with stress" : ""));

  return {{"the base mesh", std::to_string(mesh) + cracks},
          {"the size of fine cells", fmt::format("{} {}", levels, problem.spec.adapt.mode == AdaptMode::uniform)},
          {"the analysis, the element or heat", equations_of(problem)},
          {columns_part, measured.dump()}};
}

template Layout layout_of(const Problem<2>&);
template Layout layout_of(const Problem<3>&);

}  // namespace amrc
