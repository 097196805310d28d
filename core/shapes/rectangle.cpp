#include "shapes/rectangle.hpp"

#include <algorithm>
#include <numbers>
#include <utility>

namespace amrc {
namespace {

using Point = Vector<2>;
constexpr double row_height = std::numbers::sqrt3 / 2;

Point left_of(const Point& direction) { return {-direction[1], direction[0]}; }

Point as_point(const Coordinates& given) { return {given.value[0], given.value[1]}; }

double distance_to(const Segment& segment, const Point& point) {
  const Point along = segment[1] - segment[0];
  const double share = std::clamp(dot(point - segment[0], along) / dot(along, along), 0.0, 1.0);
  return norm(point - (segment[0] + share * along));
}

struct Box {
  Point low;
  Point high;

  /// Sides 0 to 3 are left, right, bottom and top.
  [[nodiscard]] double level(std::size_t side) const { return (side % 2 == 0 ? low : high)[side / 2]; }
  [[nodiscard]] bool touches(const Point& point, std::size_t side) const { return point[side / 2] == level(side); }

  /// Negative outside.
  [[nodiscard]] double depth(const Point& point) const {
    return std::min({point[0] - low[0], high[0] - point[0], point[1] - low[1], high[1] - point[1]});
  }

  /// A notch's end, moved onto a side that it misses by rounding alone.
  [[nodiscard]] Point place(const Coordinates& given) const {
    Point point = as_point(given);
    for (std::size_t side = 0; side < 4; ++side)
      if (std::abs(point[side / 2] - level(side)) < 1e-9 * norm(high - low)) point[side / 2] = level(side);
    if (depth(point) < 0)
      throw InputError({given.where, "lies outside the shape", "Put it between mesh.from and mesh.to"});
    return point;
  }
};

struct Notch {
  Segment axis;                ///< from the mouth, if it has one, to the tip
  std::vector<Point> outline;  ///< convex; just the two ends for a slit

  [[nodiscard]] Segment edge(std::size_t i) const { return {outline[i], outline[(i + 1) % outline.size()]}; }

  [[nodiscard]] bool encloses(const Point& point) const {
    std::size_t on_left = 0;
    for (std::size_t i = 0; i < outline.size(); ++i)
      on_left += dot(left_of(edge(i)[1] - edge(i)[0]), point - edge(i)[0]) > 0 ? 1 : 0;
    return outline.size() > 2 && on_left % outline.size() == 0;
  }

  [[nodiscard]] double distance(const Point& point) const {
    double nearest = encloses(point) ? 0 : distance_to(edge(0), point);
    for (std::size_t i = 1; i < outline.size(); ++i) nearest = std::min(nearest, distance_to(edge(i), point));
    return nearest;
  }
};

Notch make_notch(const NotchSpec& spec, const Box& box) {
  Point from = box.place(spec.from);
  Point to = box.place(spec.to);
  if (box.depth(to) == 0) std::swap(from, to);
  if (box.depth(to) == 0 || from == to)
    throw InputError({spec.to.where, "the notch has no tip", "Let it end inside the shape, away from its start"});
  Notch notch{{from, to}, {from, to}};
  if (spec.mouth == 0) return notch;
  if (box.depth(from) == 0) {
    const Point half =
        box.touches(from, 0) || box.touches(from, 1) ? Point{0, spec.mouth / 2} : Point{spec.mouth / 2, 0};
    notch.outline = {from - half, to, from + half};
  } else {
    const Point half = (spec.mouth / 2 / norm(to - from)) * left_of(to - from);
    notch.outline = {from, 0.5 * (from + to) - half, to, 0.5 * (from + to) + half};
  }
  if (std::ranges::any_of(notch.outline, [&](const Point& corner) { return box.depth(corner) < 0; }))
    throw InputError({spec.from.where, "the notch's mouth reaches outside the shape", "Narrow it, or move the notch"});
  return notch;
}

int divisions(const Segment& segment, double size) {
  return std::max(1, static_cast<int>(std::lround(norm(segment[1] - segment[0]) / size + 1e-6)));
}

/// Appends the pieces, of about `size`, into which a segment divides evenly.
void divide(const Segment& segment, double size, std::vector<Segment>& pieces) {
  const int count = divisions(segment, size);
  Point last = segment[0];
  for (int i = 1; i <= count; ++i) {
    const Point next = i == count ? segment[1] : segment[0] + (double(i) / count) * (segment[1] - segment[0]);
    pieces.push_back({std::exchange(last, next), next});
  }
}

/// The sides and the notches' faces, in pieces.
std::vector<Segment> make_cuts(const Box& box, const std::vector<Notch>& notches, double size) {
  std::vector<Segment> cuts;
  std::vector<Point> corners = {box.low, {box.low[0], box.high[1]}, {box.high[0], box.low[1]}, box.high};
  for (const Notch& notch : notches) {
    corners.insert(corners.end(), notch.outline.begin(), notch.outline.end());
    // A slit has one face to cut along, and the mouth of a wedge is part of a side.
    const std::size_t faces = notch.outline.size() == 4 ? 4 : notch.outline.size() - 1;
    const double pitch =
        faces > 1 ? size : std::min(size, norm(notch.axis[1] - notch.axis[0]) / 2);  // it opens at nodes
    for (std::size_t i = 0; i < faces; ++i) divide(notch.edge(i), pitch, cuts);
  }
  std::ranges::sort(corners);
  corners.erase(std::unique(corners.begin(), corners.end()), corners.end());
  for (std::size_t side = 0; side < 4; ++side) {
    std::vector<Point> stops;
    std::ranges::copy_if(corners, std::back_inserter(stops),
                         [&](const Point& point) { return box.touches(point, side); });
    for (std::size_t i = 1; i < stops.size(); ++i) divide({stops[i - 1], stops[i]}, size, cuts);
  }
  return cuts;
}

/// The nodes of the equilateral lattice that keep their distance from the sides and the notches.
std::vector<Point> make_lattice(const Box& box, const std::vector<Notch>& notches, double size) {
  const Point extent = box.high - box.low;
  Point origin = 0.5 * (box.low + box.high);
  Point step = extent[0] >= extent[1] ? Point{size, 0} : Point{0, size};
  if (!notches.empty()) {
    const Segment& axis = notches.front().axis;
    const int count = divisions(axis, size);  // a long notch's nodes continue in the lattice
    origin = axis[1];
    step = (count >= 5 ? 1.0 / count : size / norm(axis[1] - axis[0])) * (axis[1] - axis[0]);
  }
  const Point rise = row_height * left_of(step);
  const auto reach = [&](const Point& along) {
    return static_cast<int>((std::abs(along[0]) * extent[0] + std::abs(along[1]) * extent[1]) / dot(along, along)) + 1;
  };
  const double clearance = 0.52 * size;
  std::vector<Point> points;
  for (int row = -reach(rise); row <= reach(rise); ++row)
    for (int column = -reach(step); column <= reach(step); ++column) {
      const Point point = origin + double(row) * rise + (column + (row % 2 == 0 ? 0 : 0.5)) * step;
      if (box.depth(point) > clearance &&
          std::ranges::all_of(notches, [&](const Notch& notch) { return notch.distance(point) > clearance; }))
        points.push_back(point);
    }
  return points;
}

}  // namespace

Triangulation fill_rectangle(const ShapeSpec& shape, double size) {
  const Box box{as_point(shape.from), as_point(shape.to)};
  std::vector<Notch> notches;
  notches.reserve(shape.notches.size());
  for (const NotchSpec& spec : shape.notches) notches.push_back(make_notch(spec, box));
  Triangulation mesh = triangulate(make_lattice(box, notches, size), make_cuts(box, notches, size));
  std::erase_if(mesh.triangles, [&](const Cell<2>& triangle) {
    const Point centre = centroid(at_nodes(mesh.points, triangle));
    return std::ranges::any_of(notches, [&](const Notch& notch) { return notch.encloses(centre); });
  });
  return mesh;
}

Segment notch_axis(const ShapeSpec& shape, std::size_t notch) {
  return make_notch(shape.notches.at(notch), {as_point(shape.from), as_point(shape.to)}).axis;
}

}  // namespace amrc
