#include "client/cli/verify_run.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>

namespace amrc::cli {
namespace {

using Point = std::array<double, 3>;

/// By the boundary's name, from the columns reaction_NAME_x and so on.
std::map<std::string, double> reaction_sizes(const v1::Step& step) {
  constexpr std::string_view prefix = "reaction_";
  std::map<std::string, double> sizes;
  for (const auto& [column, value] : step.measures())
    if (column.starts_with(prefix)) {
      double& size = sizes[column.substr(prefix.size(), column.size() - prefix.size() - 2)];
      size = std::hypot(size, value);
    }
  return sizes;
}

std::vector<Point> broken_points_of(const v1::Snapshot& snapshot) {
  constexpr double broken_below = 0.05;
  std::vector<Point> points;
  for (int node = 0; node < snapshot.phase_field_size(); ++node)
    if (snapshot.phase_field(node) <= broken_below)
      std::copy_n(snapshot.points().begin() + std::ptrdiff_t{node} * snapshot.dimension(), snapshot.dimension(),
                  points.emplace_back().begin());
  return points;
}

double farthest(const std::vector<Point>& from, const std::vector<Point>& to) {
  constexpr std::size_t most_samples = 2000;
  double largest = 0;
  for (std::size_t i = 0; i < from.size(); i += 1 + from.size() / most_samples) {
    double nearest = std::numeric_limits<double>::infinity();
    for (const Point& point : to)
      nearest = std::min(nearest, std::hypot(point[0] - from[i][0], point[1] - from[i][1], point[2] - from[i][2]));
    largest = std::max(largest, nearest);
  }
  return largest;
}

}  // namespace

VerifiedRun::VerifiedRun(const Client& client, const std::string& job_id, std::string watched)
    : job(client.wait(job_id)), boundary(std::move(watched)) {
  std::map<std::string, std::vector<double>> reactions;
  client.watch(job_id,
               [&](const v1::Event& event) {
                 if (event.has_log() && event.log().level() == "warning") warnings.push_back(event.log().text());
                 if (event.has_snapshot()) broken_points = broken_points_of(event.snapshot());
                 if (!event.has_step()) return true;
                 times.push_back(event.step().time());
                 for (const auto& [name, size] : reaction_sizes(event.step())) reactions[name].push_back(size);
                 return true;
               },
               {.snapshots = v1::WatchJobRequest::SNAPSHOTS_LATEST});
  if (reactions.empty()) return;
  if (boundary.empty())
    boundary =
        std::ranges::max_element(reactions, {}, [](const auto& each) { return std::ranges::max(each.second); })->first;
  forces = reactions.at(boundary);
  peak = std::ranges::max_element(forces) - forces.begin();
}

std::optional<double> VerifiedRun::path_distance(const VerifiedRun& other) const {
  if (broken_points.empty() || other.broken_points.empty()) return std::nullopt;
  return std::min(farthest(broken_points, other.broken_points), farthest(other.broken_points, broken_points));
}

double VerifiedRun::step_error() const {
  const double rise = forces.at(peak) - (peak == 0 ? 0 : forces[peak - 1]);
  const double duration = times[peak] - (peak == 0 ? 0 : times[peak - 1]);
  return rise / forces[peak] * (peak + 1 < times.size() ? (times[peak + 1] - times[peak]) / duration : 1);
}

}  // namespace amrc::cli
