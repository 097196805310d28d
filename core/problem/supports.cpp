#include "problem/supports.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <numeric>

namespace amrc {
namespace {

/// Compares the values that the boundaries give one unknown. `pick` returns a boundary's optional expression for it.
template <std::size_t Dim, class Pick>
void check_agreement(const BaseMesh<Dim>& base, const std::vector<Boundary<Dim>>& boundaries, double time,
                     const Pick& pick) {
  struct Given {
    int vertex;
    double value;
    const Expression* source;
  };
  std::vector<Given> given;
  double largest = 0;
  for (int vertex = 0; vertex < static_cast<int>(base.points.size()); ++vertex)
    for (const Boundary<Dim>& boundary : boundaries)
      if (const std::optional<Expression>& expression = pick(boundary);
          expression && boundary.place.has_vertex(vertex)) {
        given.push_back({vertex, (*expression)(base.points[vertex], time), &*expression});
        largest = std::max(largest, std::abs(given.back().value));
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
    static_cast<void>(boundary.facet_load(point, time, {}) + boundary.point_load(point, time));
  }
}

/// For each vertex, one vertex that stands for its connected part.
template <std::size_t Dim>
std::vector<int> find_parts(const BaseMesh<Dim>& base) {
  std::vector<int> part(base.points.size());
  std::iota(part.begin(), part.end(), 0);
  const auto root = [&](int vertex) {
    while (part[vertex] != vertex) vertex = part[vertex] = part[part[vertex]];
    return vertex;
  };
  for (const Cell<Dim>& cell : base.cells)
    for (const int vertex : cell) part[root(vertex)] = root(cell[0]);
  for (int& vertex : part) vertex = root(vertex);
  return part;
}

/// The rigid motions that fixed unknowns rule out, as an orthonormal basis. Translations come first, then rotations.
template <std::size_t Dim>
class Restraint {
 public:
  static constexpr std::size_t modes = Dim == 2 ? 3 : 6;

  void fix(const Vector<Dim>& arm, std::size_t component) {
    Vector<modes> motion{};
    motion[component] = 1;
    std::size_t mode = Dim;
    for (std::size_t i = 0; i < Dim; ++i)
      for (std::size_t j = i + 1; j < Dim; ++j) motion[mode++] = component == i ? -arm[j] : component == j ? arm[i] : 0;
    motion = unrestrained(motion);
    if (norm(motion) > 1e-7) basis_.push_back((1 / norm(motion)) * motion);
    translations_[component] = true;
  }

  /// Empty if the part is held.
  [[nodiscard]] std::string freedom() const {
    for (std::size_t i = 0; i < Dim; ++i)
      if (!translations_[i]) return fmt::format("slide in {}", "xyz"[i]);
    return basis_.size() < modes ? "rotate" : "";
  }

 private:
  [[nodiscard]] Vector<modes> unrestrained(Vector<modes> motion) const {
    for (int pass = 0; pass < 2; ++pass)
      for (const Vector<modes>& known : basis_) motion = motion - dot(motion, known) * known;
    return motion;
  }

  std::vector<Vector<modes>> basis_;
  std::array<bool, Dim> translations_{};
};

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
    at_some_times([&](double time) {
      check_agreement(base, boundaries, time, [i](const Boundary<Dim>& boundary) -> const std::optional<Expression>& {
        return i < Dim ? boundary.displacement[i] : i == Dim ? boundary.phase_field : boundary.temperature;
      });
    });
  for (const Boundary<Dim>& boundary : boundaries)
    at_some_times([&](double time) { evaluate_loads(base, boundary, time); });
}

template <std::size_t Dim>
void check_rigid_motion(const Problem<Dim>& problem, Mistakes& mistakes) {
  const BaseMesh<Dim>& base = problem.base;
  const std::vector<int> part = find_parts(base);
  std::map<int, Restraint<Dim>> restraints;
  for (int vertex = 0; vertex < static_cast<int>(part.size()); ++vertex) {
    Restraint<Dim>& restraint = restraints[part[vertex]];
    if (problem.spec.model.axisymmetric())  // a ring can only slide along its axis
      for (const double height : {0.0, 1.0}) restraint.fix({0, height}, 0);
    for (const Boundary<Dim>& boundary : problem.boundaries)
      for (std::size_t i = 0; i < Dim; ++i)
        if (boundary.displacement[i] && boundary.place.has_vertex(vertex))
          restraint.fix((1 / problem.extent) * (base.points[vertex] - base.points[part[vertex]]), i);
  }
  for (const auto& [vertex, restraint] : restraints) {
    if (restraint.freedom().empty()) continue;
    const std::string what = restraints.size() == 1
                                 ? "the body"
                                 : fmt::format("the separate part at ({:g})", fmt::join(base.points[vertex], ", "));
    Location where = problem.spec.boundaries.front().where;
    where.key = "boundary";
    mistakes.add({where, fmt::format("{} is free to {}", what, restraint.freedom()),
                  "Hold it with a displacement condition; one point is enough, as in at = [0, 0] with ux = 0"});
    return;
  }
}

template void check_values(const std::vector<double>&, const BaseMesh<2>&, const std::vector<Boundary<2>>&, Mistakes&);
template void check_values(const std::vector<double>&, const BaseMesh<3>&, const std::vector<Boundary<3>>&, Mistakes&);
template void check_rigid_motion(const Problem<2>&, Mistakes&);
template void check_rigid_motion(const Problem<3>&, Mistakes&);

}  // namespace amrc
