#include "shapes/section.hpp"

#include <algorithm>
#include <numbers>
#include <numeric>

namespace amrc {
namespace {

using Point = Vector<2>;
using std::numbers::pi;
constexpr double row_height = std::numbers::sqrt3 / 2;
constexpr double growth = 1.25;     // of the size, from one ring of nodes around a hole to the next
constexpr double clearance = 0.52;  // of an inner node from a curve, in units of the size there

/// Refinement leaves a circle as faceted as it is. With this many pieces, its area is right within 0.3 %.
double pitch_on(const PlaneCurve& circle, double size) {
  constexpr int least_pieces = 48;
  return std::min(size, 2 * pi * circle.radius / least_pieces);
}

/// Appends a straight piece, halved for as long as it is much longer than the cells around a hole near it.
void add_graded(const Segment& piece, const Figure& figure, double size, std::vector<Segment>& cuts) {
  const Point middle = 0.5 * (piece[0] + piece[1]);
  const auto is_finer = [&](const PlaneCurve& hole) {
    const double local = pitch_on(hole, size) + (growth - 1) * hole.distance(middle);
    return local < size && norm(piece[1] - piece[0]) > std::numbers::sqrt2 * local;
  };
  if (std::ranges::none_of(figure.holes, is_finer)) return cuts.push_back(piece);
  add_graded({piece[0], middle}, figure, size, cuts);
  add_graded({middle, piece[1]}, figure, size, cuts);
}

/// All curves in pieces, also where they run outside the figure.
std::vector<Segment> make_cuts(const Figure& figure, double size) {
  const std::vector<PlaneCurve> curves = figure.curves();
  std::vector<double> pitches;
  for (const Notch& notch : figure.notches)  // a slit opens at its inner nodes, so it needs one
    pitches.insert(pitches.end(), notch.faces.size(),
                   notch.faces.size() > 1 ? size : std::min(size, norm(notch.axis[1] - notch.axis[0]) / 2));
  for (const PlaneCurve& curve : std::span(curves).subspan(pitches.size()))
    pitches.push_back(curve.is_circle() ? pitch_on(curve, size) : size);

  std::vector<Point> known;  // so that points which differ by rounding alone become one
  const auto merged = [&](const Point& point) {
    const auto same = std::ranges::find_if(known, [&](const Point& x) { return norm(x - point) <= figure.rounding(); });
    return same == known.end() ? known.emplace_back(point) : *same;
  };
  std::vector<PlaneCurve> joined = curves;
  for (PlaneCurve& curve : joined)
    if (!curve.is_circle()) curve.ends = {merged(curve.ends[0]), merged(curve.ends[1])};
  std::vector<std::vector<Point>> stops(curves.size());
  for (std::size_t one = 0; one < curves.size(); ++one)
    for (std::size_t other = one + 1; other < curves.size(); ++other)
      for (const Point& crossing : joined[one].crossings(joined[other], figure.rounding()))
        stops[other].push_back(stops[one].emplace_back(merged(crossing)));
  std::vector<Segment> cuts;
  for (std::size_t curve = 0; curve < curves.size(); ++curve) {
    std::vector<Segment> pieces;
    joined[curve].divide(stops[curve], pitches[curve], pieces);
    for (const Segment& piece : pieces)
      curves[curve].is_circle() ? cuts.push_back(piece) : add_graded(piece, figure, size, cuts);
  }
  return cuts;
}

/// The inner nodes, each of which keeps its distance from the curves and from the rings of nodes around holes.
class InnerNodes {
 public:
  InnerNodes(const Figure& figure, double size) : figure_(figure), curves_(figure.curves()), size_(size) {
    add_rings();
    add_lattice();
  }

  std::vector<Point> points;

 private:
  struct Ring {
    PlaneCurve circle;
    double pitch = 0;
    std::size_t hole = 0;
  };

  /// `own_hole` is the one on whose rings the point lies, if any.
  void offer(const Point& point, double pitch, std::size_t own_hole) {
    const auto is_near = [&](const PlaneCurve& curve) { return curve.distance(point) <= clearance * pitch; };
    if (!figure_.contains(point) || std::ranges::any_of(curves_, is_near)) return;
    for (std::size_t hole = 0; hole < taken_.size(); ++hole)
      if (hole != own_hole && norm(point - figure_.holes[hole].centre()) <= taken_[hole] + clearance * pitch) return;
    points.push_back(point);
  }

  /// The finest rings come first, so that they win where those of two holes meet.
  void add_rings() {
    std::vector<Ring> rings;
    for (const PlaneCurve& hole : figure_.holes) {
      Ring ring{hole, pitch_on(hole, size_), taken_.size()};
      taken_.push_back(hole.radius);
      while ((ring.pitch *= growth) < size_) {
        ring.circle.radius += row_height * ring.pitch;
        rings.push_back(ring);
      }
    }
    std::ranges::stable_sort(rings, {}, &Ring::pitch);
    for (const auto& [circle, pitch, hole] : rings) {
      const int count = 4 * divisions(pi / 2 * circle.radius, pitch);
      for (int i = 0; i < count; ++i) offer(circle.centre() + circle.radius * unit_at(2 * pi * i / count), pitch, hole);
      taken_[hole] = circle.radius;
    }
  }

  void add_lattice() {
    const Point extent = figure_.box.sides();
    Point origin = 0.5 * (figure_.box.low + figure_.box.high);
    Point step = extent[0] >= extent[1] ? Point{size_, 0} : Point{0, size_};
    if (!figure_.notches.empty()) {
      const Segment& axis = figure_.notches.front().axis;
      const int count = divisions(norm(axis[1] - axis[0]), size_);  // a long notch's nodes continue in the lattice
      origin = axis[1];
      step = (count >= 5 ? 1.0 / count : size_ / norm(axis[1] - axis[0])) * (axis[1] - axis[0]);
    }
    const Point rise = row_height * left_of(step);
    const auto reach = [&](const Point& along) {
      return static_cast<int>((std::abs(along[0]) * extent[0] + std::abs(along[1]) * extent[1]) / dot(along, along)) +
             1;
    };
    for (int row = -reach(rise); row <= reach(rise); ++row)
      for (int column = -reach(step); column <= reach(step); ++column)
        offer(origin + double(row) * rise + (column + (row % 2 == 0 ? 0 : 0.5)) * step, size_, taken_.size());
  }

  const Figure& figure_;
  std::vector<PlaneCurve> curves_;
  double size_;
  std::vector<double> taken_;  ///< per hole: the radius of its last ring
};

/// The cuts have parted the triangles into regions that share no vertex. Each is judged by its largest triangle, since
/// a small one may lie between a circle and its chord, or be a sliver along a slanted side.
void remove_outer_regions(const Figure& figure, Triangulation& mesh) {
  std::vector<int> leader(mesh.points.size());
  std::iota(leader.begin(), leader.end(), 0);
  const auto region_of = [&](int vertex) {
    while (leader[vertex] != vertex) vertex = leader[vertex] = leader[leader[vertex]];
    return vertex;
  };
  for (const Cell<2>& triangle : mesh.triangles)
    for (const int vertex : triangle) leader[region_of(vertex)] = region_of(triangle[0]);
  std::vector<std::pair<double, Point>> largest(leader.size());  // its area and its centre
  for (const Cell<2>& triangle : mesh.triangles) {
    const Corners<2> corners = at_nodes(mesh.points, triangle);
    auto& own = largest[region_of(triangle[0])];
    own = std::max(own, {std::abs(dot(left_of(corners[1] - corners[0]), corners[2] - corners[0])), centroid(corners)});
  }
  const double sliver = 1e-3 * figure.rounding() * norm(figure.box.sides());
  std::vector<bool> is_inside;
  is_inside.reserve(largest.size());
  for (const auto& [area, centre] : largest) is_inside.push_back(area > sliver && figure.contains(centre));
  std::erase_if(mesh.triangles, [&](const Cell<2>& triangle) { return !is_inside[region_of(triangle[0])]; });
}

}  // namespace

Triangulation fill_section(const Figure& figure, double size) {
  Triangulation mesh = triangulate(InnerNodes(figure, size).points, make_cuts(figure, size));
  remove_outer_regions(figure, mesh);
  return mesh;
}

}  // namespace amrc
