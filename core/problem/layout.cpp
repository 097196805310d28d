#include "problem/layout.hpp"

#include <fmt/format.h>

#include "mesh/node_key.hpp"

namespace amrc {

std::vector<std::vector<std::string>> probed_names(const ModelSpec& model, std::size_t dimension) {
  std::vector<std::vector<std::string>> fields = {{"ux", "uy", "uz"}, {"v"}};
  fields.front().resize(dimension);
  if (model.heat) fields.push_back({"temperature"});
  return fields;
}

template <std::size_t Dim>
std::vector<std::string> measure_names(const Problem<Dim>& problem) {
  std::vector<std::string> names;
  for (const Boundary<Dim>& boundary : problem.boundaries)
    for (std::size_t i = 0; i < Dim && !boundary.name.empty(); ++i)
      names.push_back("reaction_" + boundary.name + '_' + "xyz"[i]);
  if (problem.spec.output.j_integral.value) names.emplace_back("j_integral");
  if (problem.spec.model.dynamic) names.emplace_back("kinetic_energy");
  if (problem.spec.model.fatigue) names.insert(names.end(), {"cycle", "crack_length"});
  for (const Probe<Dim>& probe : problem.probes)
    for (const std::vector<std::string>& field : probed_names(problem.spec.model, Dim))
      for (const std::string& name : field)
        if (!probe.is_line()) names.push_back("probe_" + probe.name + '_' + name);
  return names;
}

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
  return {{"the base mesh", std::to_string(mesh) + cracks},
          {"the size of fine cells", fmt::format("{} {}", levels, problem.spec.adapt.mode == AdaptMode::uniform)},
          {"the analysis, the element or heat",
           fmt::format("{} {} {}{}", model.dynamic, model.element == Element::crouzeix_raviart, model.heat,
                       model.unilateral() ? " unilateral" : "")},
          {"the columns of history.csv", fmt::format("{}", fmt::join(measure_names(problem), ","))}};
}

template std::vector<std::string> measure_names(const Problem<2>&);
template std::vector<std::string> measure_names(const Problem<3>&);
template Layout layout_of(const Problem<2>&);
template Layout layout_of(const Problem<3>&);

}  // namespace amrc
