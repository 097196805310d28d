#include "adapt/spots.hpp"

namespace amrc {

/// Radii are rounded down to half octaves, so that there are few different ones.
template <std::size_t Dim>
Spot<Dim> spot_to_divide(const Body<Dim>& body, std::size_t cell) {
  constexpr double shrinkage = 0.9;  // a child's ball is about half as large, so it is seldom divided again
  const Ball<Dim> ball(body.mesh.corners(cell));
  const double unit = body.problem.extent;
  return {ball.centre, unit * std::exp2(std::floor(2 * std::log2(shrinkage * ball.radius / unit)) / 2)};
}

template <std::size_t Dim>
bool hides_peak(const Indicator<Dim>& indicator, std::size_t cell, const AdaptSpec& adapt, double margin) {
  const Body<Dim>& body = indicator.body;
  const int missing_levels = body.problem.levels[body.mesh.parents[cell]] - body.mesh.levels[cell];
  if (missing_levels <= 0) return false;
  const double factor = margin * static_cast<double>(std::int64_t{1} << missing_levels);
  const Drive& drive = indicator.drives[cell];
  return factor * drive.elastic + std::sqrt(factor) * drive.strength > (1 - adapt.theta) * indicator.resistance(cell) &&
         std::ranges::any_of(body.mesh.cells[cell],
                             [&](int node) { return body.problem.notches.is_on_corner(body.mesh.keys[node]); }) &&
         std::ranges::min(at_nodes(indicator.v, body.mesh.cells[cell])) > CrackProfile().core_below &&
         !indicator.is_held(cell);
}

template <std::size_t Dim>
void add_corner_spots(const Body<Dim>& body, std::size_t cell, std::vector<Spot<Dim>>& spots) {
  std::vector<Vector<Dim>> ends;
  for (const int node : body.mesh.cells[cell])
    if (body.problem.notches.is_on_corner(body.mesh.keys[node])) ends.push_back(body.mesh.points[node]);
  for (std::size_t a = 0; a < ends.size(); ++a) {
    spots.push_back({ends[a], 0});
    for (std::size_t b = 0; b < a; ++b) {
      const auto count = static_cast<int>(std::ceil(norm(ends[b] - ends[a]) / body.problem.spec.adapt.h_min.value));
      for (int k = 1; k < count; ++k)
        spots.push_back({ends[a] + (static_cast<double>(k) / count) * (ends[b] - ends[a]), 0});
    }
  }
}

template <std::size_t Dim>
SpotWindow<Dim>::SpotWindow(std::vector<Spot<Dim>> spots) : size_(spots.size()) {
  std::ranges::sort(spots, {}, &Spot<Dim>::radius);
  std::vector<Vector<Dim>> centres;
  for (std::size_t i = 0; i < spots.size(); ++i) {
    centres.push_back(spots[i].centre);
    if (i + 1 < spots.size() && spots[i + 1].radius == spots[i].radius) continue;
    radii_.push_back(spots[i].radius);
    up_to_.push_back(std::make_unique<Neighbourhood<Dim>>(centres));
  }
}

template <std::size_t Dim>
bool SpotWindow<Dim>::refines(const Vector<Dim>& centre, double radius) const {
  constexpr double with_corners = 1.001;  // a spot at a cell's farthest corner lies on its ball
  const auto smaller = std::ranges::lower_bound(radii_, radius) - radii_.begin();
  return smaller > 0 && up_to_[smaller - 1]->reaches(centre, with_corners * radius);
}

template Spot<2> spot_to_divide(const Body<2>&, std::size_t);
template Spot<3> spot_to_divide(const Body<3>&, std::size_t);
template bool hides_peak(const Indicator<2>&, std::size_t, const AdaptSpec&, double);
template bool hides_peak(const Indicator<3>&, std::size_t, const AdaptSpec&, double);
template void add_corner_spots(const Body<2>&, std::size_t, std::vector<Spot<2>>&);
template void add_corner_spots(const Body<3>&, std::size_t, std::vector<Spot<3>>&);
template class SpotWindow<2>;
template class SpotWindow<3>;

}  // namespace amrc
