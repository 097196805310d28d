#include <algorithm>
#include <numbers>

#include "shapes/curve.hpp"
#include "shapes/outline.hpp"

namespace amrc {
namespace {

using std::numbers::pi;

/// Rings of evenly spaced nodes.
Triangulation fill_sector(double radius, double angle, double size) {
  const bool whole = angle == 2 * pi;
  const int rings = std::max(1, static_cast<int>(std::lround(radius / (size * std::numbers::sqrt3 / 2))));
  std::vector<Vector<2>> points = {{0, 0}};
  std::vector<Segment> cuts;
  for (int ring = 1; ring <= rings; ++ring) {
    const double distance = radius * ring / rings;
    const int count = static_cast<int>(std::max(std::round(angle * distance / size), std::ceil(angle / (pi / 2))));
    const auto node = [&](int i) { return distance * unit_at(whole && i == count ? 0 : angle * i / count); };
    for (int i = 0; i <= count; ++i) points.push_back(node(i));
    if (!whole)
      for (const int i : {0, count})
        cuts.push_back({(radius * (ring - 1) / rings) * unit_at(angle * i / count), node(i)});
  }
  Triangulation section = triangulate(points, cuts);
  std::erase_if(section.triangles, [&](const Cell<2>& triangle) {  // the convex hull holds more than the sector
    const Corners<2> corners = at_nodes(section.points, triangle);
    const Vector<2> centre = centroid(corners);
    const bool is_sliver = std::abs(CellGeometry<2>::of(corners).volume) < 1e-9 * std::pow(radius / rings, 2);
    return is_sliver || pi + std::atan2(-centre[1], -centre[0]) > angle;
  });
  return section;
}

/// The cylinder's own coordinates. The section's axes are the first two of x, y and z that are not its own.
struct Frame {
  explicit Frame(const ShapeSpec& shape) {
    for (const Coordinates* end : {&shape.from, &shape.to})
      if (end->value.size() != 3)
        throw InputError({end->where, "a cylinder's axis has three coordinates", "Give [x, y, z]"});
    std::ranges::copy(shape.from.value, from.begin());
    std::ranges::copy(shape.to.value, to.begin());
    length = norm(to - from);
    if (length == 0) throw InputError({shape.to.where, "the cylinder has no length", "Move it away from mesh.from"});
    std::vector<Vector<3>> basis = {(1 / length) * (to - from)};
    for (Vector<3> candidate : Matrix<3>{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}}) {
      for (const Vector<3>& known : basis) candidate = candidate - dot(candidate, known) * known;
      if (norm(candidate) > 0.1) basis.push_back((1 / norm(candidate)) * candidate);
    }
    axes = {basis.at(1), basis.at(2), basis[0]};
  }

  [[nodiscard]] Vector<3> local(const Vector<3>& point) const { return axes * (point - from); }
  [[nodiscard]] Vector<3> global(const Vector<2>& point, double share) const {
    return (share == 1 ? to : from + share * (to - from)) + (point[0] * axes[0] + point[1] * axes[1]);
  }

  Vector<3> from{};
  Vector<3> to{};
  double length = 0;
  Matrix<3> axes{};
};

enum Side : std::size_t { bottom, top, outside, first_cut, second_cut };

}  // namespace

Outline cylinder_outline(const ShapeSpec& shape) {
  const Frame frame(shape);
  const double radius = shape.radius;
  const double angle = shape.angle / 180 * pi;
  Outline outline{.extent = {angle * radius / 2, radius, frame.length},
                  .coarsest_size = std::min(radius / 3, frame.length),
                  .sides = {"bottom", "top", "outside", "first_cut", "second_cut"}};
  outline.fill = [=](double size) {
    return extrude(fill_sector(radius, angle, size), frame.length, size,
                   [&](const Vector<2>& point, double share) { return frame.global(point, share); });
  };
  outline.side_of = [=](std::span<const Vector<3>> corners) -> std::size_t {
    const double rounding = 1e-9 * (radius + frame.length);
    const auto all = [&](const auto& holds) {
      return std::ranges::all_of(corners, holds, [&](const Vector<3>& x) { return frame.local(x); });
    };
    const auto on_cut = [&](const Vector<2>& ray) {
      return all([&](const Vector<3>& x) {
        return ray[0] * x[0] + ray[1] * x[1] > -rounding && std::abs(ray[0] * x[1] - ray[1] * x[0]) < rounding;
      });
    };
    if (all([&](const Vector<3>& x) { return x[2] < rounding; })) return bottom;
    if (all([&](const Vector<3>& x) { return x[2] > frame.length - rounding; })) return top;
    if (on_cut(unit_at(0))) return first_cut;
    return on_cut(unit_at(angle)) ? second_cut : outside;
  };
  outline.snap = [=](std::size_t side, Vector<3>& point) {
    const Vector<3> x = frame.local(point);
    if (side == outside) point += (radius / std::hypot(x[0], x[1]) - 1) * (x[0] * frame.axes[0] + x[1] * frame.axes[1]);
  };
  return outline;
}

}  // namespace amrc
