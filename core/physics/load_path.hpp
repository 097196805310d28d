#pragma once

#include <deque>
#include <optional>
#include <vector>

#include "fem/conditions.hpp"

namespace amrc {

/// The last few solutions under a loading that moves along a straight line, as a guess for the next. Keeps a reference
/// to the halo.
class LoadPath {
 public:
  explicit LoadPath(const Halo& halo) : halo_(halo) {}

  void record(const Loading& loading, const std::vector<double>& u);
  void forget() { points_.clear(); }

  /// Returns the point on the parabola through the last three solutions, or nothing if the loading turns, rests or
  /// leaps. Collective.
  [[nodiscard]] std::optional<std::vector<double>> extrapolate(const Loading& loading) const;

 private:
  struct Point {
    Loading loading;
    std::vector<double> u;
  };

  [[nodiscard]] std::optional<double> step_ratio(const Loading& first, const Loading& second,
                                                 const Loading& third) const;

  const Halo& halo_;
  std::deque<Point> points_;
};

}  // namespace amrc
