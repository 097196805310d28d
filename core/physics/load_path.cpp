#include "physics/load_path.hpp"

#include "fem/integrals.hpp"
#include "linear/dense.hpp"

namespace amrc {

void LoadPath::record(const Loading& loading, const std::vector<double>& u) {
  if (points_.size() == 3) points_.pop_front();
  points_.push_back({loading, u});
}

/// Returns the length of the second step over that of the first, if they go the same way and are of a like length.
std::optional<double> LoadPath::step_ratio(const Loading& first, const Loading& second, const Loading& third) const {
  constexpr double squared_straightness = 1e-12;  // only rounding may bend the path
  constexpr double least_ratio = 0.3;             // beyond these, a parabola guesses worse than the last solution
  constexpr double most_ratio = 3;
  std::optional<double> ratio;
  for (const auto part : {&Loading::displacement, &Loading::force}) {
    std::vector<double> before = second.*part;
    std::vector<double> after = third.*part;
    add_scaled(before, -1, first.*part);
    add_scaled(after, -1, second.*part);
    const double squared = inner(halo_, before, before);
    if (!ratio && squared > 0) ratio = inner(halo_, before, after) / squared;
    add_scaled(after, -ratio.value_or(0), before);
    if (inner(halo_, after, after) > squared_straightness * squared) return std::nullopt;
  }
  return ratio && *ratio > least_ratio && *ratio < most_ratio ? ratio : std::nullopt;
}

std::optional<std::vector<double>> LoadPath::extrapolate(const Loading& loading) const {
  if (points_.size() < 3) return std::nullopt;
  const std::optional<double> last = step_ratio(points_[0].loading, points_[1].loading, points_[2].loading);
  const std::optional<double> next = step_ratio(points_[1].loading, points_[2].loading, loading);
  if (!last || !next) return std::nullopt;
  const std::array places = {-1 / *last, 0.0, 1.0};
  std::vector<double> u(points_[0].u.size(), 0);
  for (std::size_t i = 0; i < places.size(); ++i) {
    double weight = 1;
    for (std::size_t j = 0; j < places.size(); ++j)
      if (j != i) weight *= (1 + *next - places[j]) / (places[i] - places[j]);
    add_scaled(u, weight, points_[i].u);
  }
  return u;
}

}  // namespace amrc
