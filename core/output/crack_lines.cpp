#include "output/crack_lines.hpp"

#include <algorithm>
#include <limits>
#include <queue>

#include "shapes/curve.hpp"

namespace amrc {
namespace {

using Point = Vector<2>;
using Band = CrackBand<2>;
constexpr double never = std::numeric_limits<double>::infinity();

/// A point of a line, with the band's reach there.
struct Station {
  Point point{};
  double reach = 0;
};

/// The point at a distance along a line, from one of its stations. The distance may be negative.
Point walk(const std::vector<Station>& line, std::ptrdiff_t from, double distance) {
  const std::ptrdiff_t step = distance < 0 ? -1 : 1;
  double left = std::abs(distance);
  for (; from + step >= 0 && from + step < std::ssize(line); from += step) {
    const Point next = line[from + step].point - line[from].point;
    if (norm(next) > left) return line[from].point + (left / norm(next)) * next;
    left -= norm(next);
  }
  return line[from].point;
}

/// Moves a path through the band sideways into the middle of it, and evens out the mesh's teeth.
void centre(const Band& band, std::vector<Station>& line) {
  constexpr int passes = 5;
  for (int pass = 0; pass < passes; ++pass) {
    const std::vector<Station> old = line;
    for (std::ptrdiff_t i = 0; i < std::ssize(line); ++i) {
      auto& [point, reach] = line[i];
      const Point across = left_of(walk(old, i, reach) - walk(old, i, -reach));
      if (i > 0 && i + 1 < std::ssize(line)) point = 0.5 * point + 0.25 * (old[i - 1].point + old[i + 1].point);
      double moment = 0;
      double weight = 0;
      for (const Band::Sample& sample : band.around(point, reach)) {
        moment += sample.weight * dot(sample.point - point, across);
        weight += sample.weight;
      }
      if (weight * norm(across) > 0) point += (moment / weight / dot(across, across)) * across;
    }
  }
}

/// Lets a line end at a tip that is within reach of its last station, and nearer to that than to its first.
void end_at_notch(const Polyline& tips, std::vector<Station>& line) {
  for (const Point& tip : tips) {
    const auto distance = [&](const Station& station) { return norm(station.point - tip); };
    const double reach = line.back().reach;
    if (distance(line.back()) >= std::min(reach, distance(line.front()))) continue;
    const auto nearest = std::ranges::min_element(line, {}, distance);
    line.erase(nearest, line.end());
    while (line.size() > 1 && distance(line.back()) < reach / 2) line.pop_back();
    line.push_back({tip, reach});
    return;
  }
}

/// Draws lines through the cores of the cracks by shortest paths, in the way of TEASAR (Sato and others 2000): each
/// goes to the farthest node that no earlier line accounts for.
class Tracer {
 public:
  Tracer(const Band& band, const Polyline& notch_tips)
      : band_(band), notch_tips_(notch_tips), neighbours_(band.points.size()), to_line_(band.points.size(), never) {
    for (const Cell<2>& cell : band.cells)
      for (const int node : cell)
        for (const int other : cell)
          if (other != node && std::max(band.v[node], band.v[other]) < Band::core_v) neighbours_[node].push_back(other);
  }

  std::vector<Polyline> trace(const Point& origin) {
    std::vector<std::vector<Polyline>> cracks;
    std::vector<double> from_first(band_.points.size(), never);
    std::vector<double> from_end = from_first;
    std::vector<double> from_root = from_first;
    for (int node = 0; node < std::ssize(from_first); ++node) {
      if (band_.v[node] > Band::broken_v || from_first[node] < never) continue;
      const int end = spread({node}, from_first).back();
      const int other_end = spread({end}, from_end).back();
      if (from_end[other_end] < band_.reaches[end]) continue;  // a seed, or a speck
      const int root = norm(band_.points[end] - origin) < norm(band_.points[other_end] - origin) ? end : other_end;
      cracks.push_back(branches(spread({root}, from_root), from_root));
    }
    std::ranges::sort(cracks, std::greater(), [](const std::vector<Polyline>& lines) { return length_of(lines[0]); });
    std::vector<Polyline> all;
    for (std::vector<Polyline>& lines : cracks) std::ranges::move(lines, std::back_inserter(all));
    return all;
  }

 private:
  [[nodiscard]] double gap(int node, int other) const { return norm(band_.points[node] - band_.points[other]); }

  /// Dijkstra's method. Lowers `distances` to those from the sources, and returns the nodes that it has lowered,
  /// nearest first.
  std::vector<int> spread(const std::vector<int>& sources, std::vector<double>& distances) const {
    using Entry = std::pair<double, int>;
    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue;
    for (const int source : sources) queue.emplace(distances[source] = 0, source);
    std::vector<int> reached;
    while (!queue.empty()) {
      const auto [distance, node] = queue.top();
      queue.pop();
      if (distance > distances[node]) continue;
      reached.push_back(node);
      for (const int other : neighbours_[node])
        if (const double further = distance + gap(node, other); further < distances[other])
          queue.emplace(distances[other] = further, other);
    }
    return reached;
  }

  /// The shortest way from a node towards the root, until it comes near an earlier line.
  [[nodiscard]] std::vector<int> way_back(int node, const std::vector<double>& from_root) const {
    std::vector<int> way = {node};
    while (from_root[node] > 0 && to_line_[node] > band_.reaches[node] / 2) {
      node = std::ranges::min(neighbours_[node], {}, [&](int other) { return from_root[other] + gap(node, other); });
      way.push_back(node);
    }
    std::ranges::reverse(way);
    return way;
  }

  /// `nodes` are those of one crack, by their distance from its root.
  std::vector<Polyline> branches(const std::vector<int>& nodes, const std::vector<double>& from_root) {
    constexpr double least_branch = 1.5;  // in reaches from the nearest line; the band's own teeth are shorter
    std::vector<Polyline> lines;
    for (std::size_t k = nodes.size(); k-- > 0;) {
      const int tip = nodes[k];
      if (to_line_[tip] < least_branch * band_.reaches[tip]) continue;
      const std::vector<int> way = way_back(tip, from_root);
      spread(way, to_line_);
      std::vector<Station> stations;
      stations.reserve(way.size());
      for (const int node : way) stations.push_back({band_.points[node], band_.reaches[node]});
      centre(band_, stations);
      for (int end = 0; end < 2; ++end) {
        end_at_notch(notch_tips_, stations);
        std::ranges::reverse(stations);
      }
      Polyline line;
      if (!lines.empty()) line.push_back(nearest_point(lines, stations.front().point));
      std::ranges::transform(stations, std::back_inserter(line), &Station::point);
      // A fine node at the edge of a coarse band is no branch.
      if (lines.empty() || length_of(line) > std::ranges::max(stations, {}, &Station::reach).reach)
        lines.push_back(std::move(line));
    }
    return lines;
  }

  static Point nearest_point(const std::vector<Polyline>& lines, const Point& sought) {
    Point best = lines[0][0];
    for (const Polyline& line : lines)
      for (const Point& point : line) best = norm(point - sought) < norm(best - sought) ? point : best;
    return best;
  }

  const Band& band_;
  const Polyline& notch_tips_;
  std::vector<std::vector<int>> neighbours_;
  std::vector<double> to_line_;  ///< per node: the way to the nearest line so far
};

}  // namespace

double length_of(const Polyline& line) {
  double length = 0;
  for (std::size_t i = 1; i < line.size(); ++i) length += norm(line[i] - line[i - 1]);
  return length;
}

std::vector<Polyline> centre_lines(const CrackBand<2>& band, const Vector<2>& origin, const Polyline& notch_tips) {
  return Tracer(band, notch_tips).trace(origin);
}

}  // namespace amrc
