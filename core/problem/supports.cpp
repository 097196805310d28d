#include "problem/supports.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <numeric>

namespace amrc {
namespace {

struct Given {
  int vertex;
  double value;
  const Expression* source;
};

/// What a boundary prescribes at a vertex for one unknown: a component of u, or after those v and the temperature.
template <std::size_t Dim>
std::optional<Given> prescribed(const Boundary<Dim>& boundary, std::size_t unknown, int vertex,
                                const Vector<Dim>& point, const Instant& instant) {
  if (!boundary.place.has_vertex(vertex)) return std::nullopt;
  if (const std::optional<Rigid<Dim>>& rigid = boundary.rigid; rigid && unknown < Dim) {
    const std::vector<const Expression*> sources = boundary.mechanical_conditions();
    if (sources.empty()) return std::nullopt;
    return Given{vertex, rigid->displacement(point, rigid->motion(instant))[unknown], sources.front()};
  }
  const std::optional<Expression>& given = unknown < Dim    ? boundary.displacement[unknown]
                                           : unknown == Dim ? boundary.phase_field
                                                            : boundary.temperature;
  return given ? std::optional(Given{vertex, (*given)(point, instant), &*given}) : std::nullopt;
}

template <std::size_t Dim>
void check_agreement(const BaseMesh<Dim>& base, const std::vector<Boundary<Dim>>& boundaries, double time,
                     std::size_t unknown) {
  std::vector<Given> given;
  double largest = 0;
  for (int vertex = 0; vertex < static_cast<int>(base.points.size()); ++vertex)
    for (const Boundary<Dim>& boundary : boundaries)
      if (const std::optional<Given> own = prescribed(boundary, unknown, vertex, base.points[vertex], {time, 1})) {
        given.push_back(*own);
        largest = std::max(largest, std::abs(own->value));
      }
  const auto clash = std::ranges::adjacent_find(given, [&](const Given& a, const Given& b) {
    return a.vertex == b.vertex && std::abs(a.value - b.value) > 1e-6 * largest;
  });
  if (clash == given.end()) return;
  throw InputError({clash[1].source->where(),
                    fmt::format("conflicts with {} at ({:g}), t = {:g}: {:g} against {:g}", clash->source->where().key,
                                fmt::join(base.points[clash->vertex], ", "), time, clash[1].value, clash->value),
                    "Make them agree there, or narrow one of them with where"});
}

template <std::size_t Dim>
void evaluate_loads(const BaseMesh<Dim>& base, const Boundary<Dim>& boundary, double time) {
  for (int vertex = 0; vertex < static_cast<int>(base.points.size()); ++vertex) {
    if (!boundary.place.has_vertex(vertex)) continue;
    const Vector<Dim>& point = base.points[vertex];
    if (boundary.phase_field) static_cast<void>(boundary.phase_field_at(point, time));
    if (boundary.heat_flux) static_cast<void>((*boundary.heat_flux)(point, time));
    if (boundary.ambient) static_cast<void>((*boundary.ambient)(point, time));
    static_cast<void>(boundary.facet_load(point, {time}, {}) + boundary.point_load(point, {time}));
  }
}

}  // namespace

template <std::size_t Dim>
void check_values(const std::vector<double>& times, const BaseMesh<Dim>& base,
                  const std::vector<Boundary<Dim>>& boundaries, Mistakes& mistakes) {
  const auto at_some_times = [&](const auto& check) {
    mistakes.collect([&] {
      for (const double time : times) check(time);
    });
  };
  for (std::size_t i = 0; i < Dim + 2; ++i)
    at_some_times([&](double time) { check_agreement(base, boundaries, time, i); });
  for (const Boundary<Dim>& boundary : boundaries)
    at_some_times([&](double time) { evaluate_loads(base, boundary, time); });
}

template void check_values(const std::vector<double>&, const BaseMesh<2>&, const std::vector<Boundary<2>>&, Mistakes&);
template void check_values(const std::vector<double>&, const BaseMesh<3>&, const std::vector<Boundary<3>>&, Mistakes&);

}  // namespace amrc
