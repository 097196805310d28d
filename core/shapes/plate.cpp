#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "input/text.hpp"
#include "shapes/outline.hpp"
#include "shapes/section.hpp"

namespace amrc {
namespace {

/// The z of a solid's back and front.
using Levels = std::optional<std::array<double, 2>>;

Levels levels_of(const ShapeSpec& shape) {
  if (shape.kind == ShapeKind::box && shape.from.value.size() == 3 && shape.to.value.size() == 3)
    return {{shape.from.value[2], shape.to.value[2]}};
  return shape.depth > 0 ? Levels({0, shape.depth}) : std::nullopt;
}

void check_goes_through(const NotchSpec& notch, const Levels& levels) {
  const std::vector<double>& from = notch.from.value;
  const std::vector<double>& to = notch.to.value;
  if (from.size() == 2 && to.size() == 2) return;
  if (!levels || from.size() != to.size() ||
      (from[2] != to[2] && (std::min(from[2], to[2]) > levels->front() || std::max(from[2], to[2]) < levels->back())))
    throw InputError({notch.to.where, "a notch goes right through the thickness", "Give both ends as [x, y]"});
}

MeshData stack(const Triangulation& section, const Levels& levels, double size) {
  if (levels)
    return extrude(section, levels->back() - levels->front(), size, [&](const Vector<2>& point, double share) {
      return Vector<3>{point[0], point[1], std::lerp(levels->front(), levels->back(), share)};
    });
  MeshData mesh{.dimension = 2};
  for (const Vector<2>& point : section.points) mesh.points.push_back({point[0], point[1], 0});
  for (const Cell<2>& triangle : section.triangles)
    mesh.cells.insert(mesh.cells.end(), triangle.begin(), triangle.end());
  return mesh;
}

std::vector<std::string> group_names(const ShapeSpec& shape, const Figure& figure, const Levels& levels) {
  std::vector<std::string> names = figure.side_names;
  if (levels) names.insert(names.end(), {"back", "front"});
  names.emplace_back("notches");
  std::set<std::string> taken(names.begin(), names.end());
  for (const HoleSpec& hole : shape.holes) {
    if (hole.name.value.empty() || !taken.insert(lower_case(hole.name.value)).second)
      throw InputError({hole.name.where, fmt::format("\"{}\" is empty, or another group's name", hole.name.value),
                        "Give each hole its own name"});
    names.push_back(hole.name.value);
  }
  return names;
}

/// How far a facet lies from a curve. Its centre tells a chord from the arc between the same corners.
double misfit(const PlaneCurve& curve, std::span<const Vector<3>> corners) {
  Vector<2> centre{};
  double sum = 0;
  for (const Vector<3>& corner : corners) {
    sum += curve.distance({corner[0], corner[1]});
    centre += (1.0 / static_cast<double>(corners.size())) * Vector<2>{corner[0], corner[1]};
  }
  return sum + curve.distance(centre);
}

}  // namespace

Outline plate_outline(const ShapeSpec& shape) {
  const Levels levels = levels_of(shape);
  const Figure figure(shape);
  for (const NotchSpec& notch : shape.notches) check_goes_through(notch, levels);
  Outline outline{.extent = {figure.box.sides()[0], figure.box.sides()[1]},
                  .sides = group_names(shape, figure, levels)};
  if (levels) outline.extent.push_back(levels->back() - levels->front());
  outline.coarsest_size = std::ranges::min(outline.extent);
  outline.fill = [=, &shape](double size) {
    const Triangulation section = fill_section(figure, size);
    if (section.triangles.empty())
      throw InputError({shape.size.where, "the holes and notches leave nothing to mesh", "Check their sizes"});
    return stack(section, levels, size);
  };

  const std::size_t notch_group = outline.sides.size() - figure.holes.size() - 1;
  std::vector<std::pair<PlaneCurve, std::size_t>> curves;  // each with its group
  curves.reserve(figure.sides.size());
  for (const PlaneCurve& side : figure.sides) curves.emplace_back(side, curves.size());
  for (std::size_t hole = 0; hole < figure.holes.size(); ++hole)
    curves.emplace_back(figure.holes[hole], notch_group + 1 + hole);
  for (const Notch& notch : figure.notches)
    for (const PlaneCurve& face : notch.faces) curves.emplace_back(face, notch_group);
  outline.side_of = [=](std::span<const Vector<3>> corners) {
    for (std::size_t face = 0; levels && face < 2; ++face)
      if (std::ranges::all_of(corners, [&](const Vector<3>& corner) { return corner[2] == levels->at(face); }))
        return figure.sides.size() + face;
    return std::ranges::min(curves, {}, [&](const auto& each) { return misfit(each.first, corners); }).second;
  };
  outline.snap = [=, rounding = figure.rounding()](std::size_t side, Vector<3>& point) {
    for (const auto& [curve, group] : curves)
      if (group == side && curve.is_circle() && curve.distance({point[0], point[1]}) > rounding)
        std::ranges::copy(curve.nearest({point[0], point[1]}), point.begin());
  };
  return outline;
}

}  // namespace amrc
