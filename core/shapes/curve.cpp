#include "shapes/curve.hpp"

#include <algorithm>
#include <numbers>
#include <utility>

namespace amrc {
namespace {

using Point = Vector<2>;
using std::numbers::pi;

/// Where the whole line through a segment meets a circle, or the line through another segment.
std::vector<Point> line_crossings(const Segment& line, const PlaneCurve& curve) {
  const Point along = (1 / norm(line[1] - line[0])) * (line[1] - line[0]);
  if (curve.is_circle()) {
    const Point foot = line[0] + dot(curve.centre() - line[0], along) * along;
    const double squared = curve.radius * curve.radius - dot(foot - curve.centre(), foot - curve.centre());
    if (squared < 0) return {};
    return {foot - std::sqrt(squared) * along, foot + std::sqrt(squared) * along};
  }
  const Point normal = left_of(curve.ends[1] - curve.ends[0]);
  if (constexpr double parallel = 1e-9; std::abs(dot(normal, along)) < parallel * norm(normal)) return {};
  Point crossing = line[0] + (dot(normal, curve.ends[0] - line[0]) / dot(normal, along)) * along;
  for (std::size_t i = 0; i < 2; ++i)  // it stays exactly on a side that is parallel to an axis
    if (curve.ends[0][i] == curve.ends[1][i]) crossing[i] = curve.ends[0][i];
  return {crossing};
}

std::vector<Point> circle_crossings(const PlaneCurve& one, const PlaneCurve& other) {
  const Point offset = other.centre() - one.centre();
  const double squared = dot(offset, offset);
  if (squared == 0) return {};
  const double share = (squared + one.radius * one.radius - other.radius * other.radius) / (2 * squared);
  const Point on_chord = one.centre() + share * offset;
  return line_crossings({on_chord, on_chord + left_of(offset)}, one);
}

void divide_circle(const PlaneCurve& circle, const std::vector<Point>& stops, double pitch,
                   std::vector<Segment>& pieces) {
  std::vector<std::pair<double, Point>> marks;  // by their angles
  marks.reserve(stops.size());
  for (const Point& stop : stops)
    marks.emplace_back(pi + std::atan2(circle.centre()[1] - stop[1], circle.centre()[0] - stop[0]), stop);
  for (const double angle : {0.0, pi / 2, pi, 3 * pi / 2})
    if (const Point pole = circle.centre() + circle.radius * unit_at(angle);
        std::ranges::none_of(stops, [&](const Point& stop) { return norm(stop - pole) < pitch / 2; }))
      marks.emplace_back(angle, pole);
  std::ranges::sort(marks);
  marks.emplace_back(marks.front().first + 2 * pi, marks.front().second);
  for (std::size_t mark = 1; mark < marks.size(); ++mark) {
    auto [start, last] = marks[mark - 1];
    const auto& [end, stop] = marks[mark];
    const int count = divisions(circle.radius * (end - start), pitch);
    for (int i = 1; i <= count; ++i) {
      const Point next =
          i == count ? stop : circle.centre() + circle.radius * unit_at(std::lerp(start, end, double(i) / count));
      pieces.push_back({std::exchange(last, next), next});
    }
  }
}

}  // namespace

Point unit_at(double angle) {
  const auto clean = [](double value) { return std::abs(value) < 1e-14 ? 0 : value; };
  return {clean(std::cos(angle)), clean(std::sin(angle))};
}

int divisions(double length, double pitch) { return std::max(1, static_cast<int>(std::lround(length / pitch + 1e-6))); }

Point PlaneCurve::nearest(const Point& point) const {
  const Point offset = point - ends[0];
  if (is_circle()) return centre() + (norm(offset) == 0 ? Point{radius, 0} : (radius / norm(offset)) * offset);
  const Point along = ends[1] - ends[0];
  return ends[0] + std::clamp(dot(offset, along) / dot(along, along), 0.0, 1.0) * along;
}

std::vector<Point> PlaneCurve::crossings(const PlaneCurve& other, double rounding) const {
  std::vector<Point> candidates;
  for (const PlaneCurve* curve : {this, &other})
    if (!curve->is_circle()) candidates.insert(candidates.end(), curve->ends.begin(), curve->ends.end());
  std::ranges::copy(!is_circle()         ? line_crossings(ends, other)
                    : !other.is_circle() ? line_crossings(other.ends, *this)
                                         : circle_crossings(*this, other),
                    std::back_inserter(candidates));
  std::vector<Point> shared;
  for (const Point& point : candidates)
    if (distance(point) <= rounding && other.distance(point) <= rounding &&
        std::ranges::none_of(shared, [&](const Point& known) { return norm(known - point) <= rounding; }))
      shared.push_back(point);
  return shared;
}

void PlaneCurve::divide(std::vector<Point> stops, double pitch, std::vector<Segment>& pieces) const {
  if (!is_circle()) stops.insert(stops.end(), ends.begin(), ends.end());
  std::ranges::sort(stops, {},
                    [&](const Point& stop) { return std::pair(dot(stop - ends[0], ends[1] - ends[0]), stop); });
  stops.erase(std::unique(stops.begin(), stops.end()), stops.end());
  if (is_circle()) {
    divide_circle(*this, stops, pitch, pieces);
    return;
  }
  for (std::size_t stop = 1; stop < stops.size(); ++stop) {
    const Point along = stops[stop] - stops[stop - 1];
    const int count = divisions(norm(along), pitch);
    Point last = stops[stop - 1];
    for (int i = 1; i <= count; ++i) {
      const Point next = i == count ? stops[stop] : stops[stop - 1] + (double(i) / count) * along;
      pieces.push_back({std::exchange(last, next), next});
    }
  }
}

}  // namespace amrc
