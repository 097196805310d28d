#include "server/inspect/preview.hpp"

#include <fmt/format.h>

#include <numbers>

#include "problem/boundary.hpp"
#include "readers/choices.hpp"
#include "readers/load_mesh.hpp"

namespace amrc {
namespace {

/// A coloured part of the picture. Each list holds points of three coordinates, flat.
struct Mark {
  std::string kind{};  ///< group, support, load, condition or crack
  std::string label{};
  std::array<std::vector<double>, 3> corners{};  ///< of its points, its lines and its triangles
  std::vector<double> arrows{};                  ///< a place and a vector for each

  [[nodiscard]] Json json() const {
    return {{"kind", kind},        {"label", label},          {"points", corners[0]},
            {"lines", corners[1]}, {"triangles", corners[2]}, {"arrows", arrows}};
  }
};

void append(std::vector<double>& list, std::span<const double> point) {
  for (std::size_t i = 0; i < 3; ++i) list.push_back(i < point.size() ? point[i] : 0);
}

template <std::size_t Dim>
void add_face(Mark& mark, const BaseMesh<Dim>& base, std::span<const int> vertices) {
  for (const int vertex : vertices) append(mark.corners.at(vertices.size() - 1), base.points[vertex]);
}

/// A group of tetrahedra shows as its part of the surface.
template <std::size_t Dim>
Mark mark_of(const Group& group, const BaseMesh<Dim>& base) {
  Mark mark{"group", group.name};
  const std::size_t corners = group.dimension + 1;
  std::vector<bool> is_member(base.points.size());
  for (const int vertex : group.vertices) is_member[vertex] = true;
  for (std::size_t first = 0; corners <= 3 && first < group.vertices.size(); first += corners)
    add_face(mark, base, std::span(group.vertices).subspan(first, corners));
  for (const Facet& facet : base.boundary)
    if (corners > 3 && std::ranges::all_of(base.cells[facet.cell], [&](int vertex) { return is_member[vertex]; }))
      add_face(mark, base, base.vertices(facet));
  return mark;
}

/// The prescribed displacement or, without one, the load. `outward` is the unit normal, or zero at a lone point.
template <std::size_t Dim>
Vector<Dim> action_at(const Boundary<Dim>& boundary, const Vector<Dim>& point, const Vector<Dim>& outward,
                      double time) {
  const Instant instant{time, 1};
  Vector<Dim> moved{};
  for (std::size_t i = 0; i < Dim; ++i)
    if (const std::optional<Expression>& given = boundary.displacement[i]) moved[i] = (*given)(point, instant);
  if (boundary.normal_displacement) moved += (*boundary.normal_displacement)(point, instant) * outward;
  if (boundary.rigid) moved = boundary.rigid->displacement(point, boundary.rigid->motion(instant));
  if (boundary.tool) moved = boundary.tool->displacement(instant);
  return norm(moved) > 0 ? moved : boundary.facet_load(point, instant, outward) + boundary.point_load(point, instant);
}

template <std::size_t Dim>
std::string label_of(const Boundary<Dim>& boundary, const Location& where) {
  std::vector<std::string_view> keys;
  for (std::size_t i = 0; i < Dim; ++i)
    if (boundary.displacement[i]) keys.emplace_back(std::array{"ux", "uy", "uz"}.at(i));
  for (const auto& [key, is_given] : {std::pair{"traction", !boundary.traction.empty()},
                                      {"un", boundary.normal_displacement.has_value()},
                                      {"rigid", boundary.rigid.has_value()},
                                      {"tool", boundary.tool.has_value()},
                                      {"pressure", boundary.pressure.has_value()},
                                      {"force", !boundary.force.empty()},
                                      {"v", boundary.phase_field.has_value()},
                                      {"temperature", boundary.temperature.has_value()},
                                      {"heat flow", boundary.heat_flux || boundary.ambient}})
    if (is_given) keys.emplace_back(key);
  return fmt::format("{}{}{}", boundary.name.empty() ? where.key : boundary.name, keys.empty() ? "" : ": ",
                     fmt::join(keys, ", "));
}

/// Its arrows are those of the time at which they are largest, among a few: a load cycle may end at zero.
template <std::size_t Dim>
Mark mark_of(const BoundarySpec& given, const Case& spec, const BaseMesh<Dim>& base) {
  const Boundary<Dim> boundary(given, base, spec);
  Mark mark{boundary.holds() || boundary.tool ? "support" : "condition", label_of(boundary, given.where)};
  std::vector<std::pair<Vector<Dim>, Vector<Dim>>> sites;  // with their normals
  std::vector<bool> is_drawn(base.points.size());
  for (const Facet& facet : base.boundary) {
    const std::array<int, Dim> vertices = base.vertices(facet);
    if (!boundary.place.has_face(vertices)) continue;
    add_face(mark, base, vertices);
    Vector<Dim> centre{};
    for (const int vertex : vertices) {
      centre = centre + (1.0 / Dim) * base.points[vertex];
      is_drawn[vertex] = true;
    }
    const Vector<Dim> outward = base.geometry(facet.cell).facet_vector(facet.opposite);
    sites.emplace_back(centre, (1 / norm(outward)) * outward);
  }
  for (int vertex = 0; vertex < static_cast<int>(base.points.size()); ++vertex)
    if (!is_drawn[vertex] && boundary.place.has_vertex(vertex)) {
      add_face(mark, base, std::array{vertex});
      sites.emplace_back(base.points[vertex], Vector<Dim>{});
    }

  if (boundary.tool)
    for (const int vertex : boundary.tool->nearest) {
      add_face(mark, base, std::array{vertex});
      sites.emplace_back(base.points[vertex], Vector<Dim>{});
    }

  constexpr std::size_t most_arrows = Dim == 2 ? 16 : 48;
  std::ranges::sort(sites);
  double largest = 0;
  for (const double share : {1.0, 0.73, 0.5, 0.23, 0.01}) {
    std::vector<double> arrows;
    double size = 0;
    const std::size_t stride = sites.size() / most_arrows + 1;
    for (std::size_t site = stride / 2; site < sites.size(); site += stride) {
      const Vector<Dim> action = action_at(boundary, sites[site].first, sites[site].second, share * spec.time.end);
      size = std::max(size, norm(action));
      append(arrows, sites[site].first);
      append(arrows, action);
    }
    if (size > largest) std::tie(largest, mark.arrows, mark.kind) = std::tuple(size, arrows, "load");
  }
  return mark;
}

/// The corners of a polyline or a polygon, or points around a disc.
std::vector<std::vector<double>> outline_of(const CrackSpec& crack) {
  const std::vector<std::vector<double>>& points = crack.points.value;
  const std::vector<double>& given = crack.normal.value;
  if (crack.radius <= 0 || points.size() != 1 || points[0].size() != 3 || given.size() != 3) return points;
  const Vector<3> normal{given[0], given[1], given[2]};
  const Vector<3> first =
      cross(normal, std::abs(normal[0]) < 0.5 * norm(normal) ? Vector<3>{1, 0, 0} : Vector<3>{0, 1, 0});
  const Vector<3> second = cross(normal, first);
  if (norm(first) == 0) return points;
  constexpr int sides = 48;
  std::vector<std::vector<double>> outline(sides, points[0]);
  for (int side = 0; side < sides; ++side) {
    const double angle = 2 * std::numbers::pi * side / sides;
    for (std::size_t i = 0; i < 3; ++i)
      outline[side][i] +=
          crack.radius * (std::cos(angle) * first[i] / norm(first) + std::sin(angle) * second[i] / norm(second));
  }
  return outline;
}

Mark mark_of(const CrackSpec& crack, bool is_closed) {
  Mark mark{"crack", crack.points.where.table()};
  const std::vector<std::vector<double>> outline = outline_of(crack);
  for (std::size_t corner = is_closed ? 0 : 1; corner < outline.size(); ++corner) {
    append(mark.corners[1], outline[(corner + outline.size() - 1) % outline.size()]);
    append(mark.corners[1], outline[corner]);
  }
  return mark;
}

template <std::size_t Dim>
Json draw(const Case& spec, const BaseMesh<Dim>& base) {
  std::vector<double> points;
  std::vector<int> triangles;
  std::vector<int> numbers(base.points.size(), -1);
  const auto add_triangle = [&](const std::array<int, 3>& vertices) {
    for (const int vertex : vertices) {
      if (numbers[vertex] < 0) {
        numbers[vertex] = static_cast<int>(points.size() / 3);
        append(points, base.points[vertex]);
      }
      triangles.push_back(numbers[vertex]);
    }
  };
  if constexpr (Dim == 2)
    std::ranges::for_each(base.cells, add_triangle);
  else
    for (const Facet& facet : base.boundary) add_triangle(base.vertices(facet));

  Json marks = Json::array();
  for (const Group& group : base.groups) marks.push_back(mark_of(group, base).json());
  Mistakes reported_by_the_check;
  for (const BoundarySpec& boundary : spec.boundaries)
    reported_by_the_check.collect([&] { marks.push_back(mark_of(boundary, spec, base).json()); });
  for (const CrackSpec& crack : spec.cracks) marks.push_back(mark_of(crack, Dim == 3).json());
  return {{"dimension", Dim}, {"points", points}, {"triangles", triangles}, {"marks", marks}};
}

}  // namespace

Json preview(const CaseSource& source) {
  Mistakes mistakes;
  Case spec = parse_case(source, mistakes);
  const bool spoils_mesh = std::ranges::any_of(mistakes.found(), [](const Mistake& mistake) {
    return mistake.where.key.starts_with("mesh") || mistake.where.key.starts_with("table");
  });
  if (spoils_mesh || (spec.mesh.file.name.empty() && spec.shape.size.text.empty())) mistakes.throw_if_any();
  if (mistakes.found().empty()) spec = settle_case(std::move(spec), source);
  if (!mistakes.found().empty()) spec.adapt = {};  // so that the mesh is not fitted to a length that may be wrong
  MeshData mesh = load_mesh(spec);
  return mesh.dimension == 2 ? draw(spec, BaseMesh<2>(std::move(mesh), false))
                             : draw(spec, BaseMesh<3>(std::move(mesh), false));
}

}  // namespace amrc
