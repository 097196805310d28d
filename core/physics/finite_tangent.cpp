#include "physics/finite_tangent.hpp"

#include <bit>
#include <numeric>
#include <utility>

#include "parallel/threads.hpp"

namespace amrc {

template <std::size_t Dim>
FiniteTangent<Dim>::FiniteTangent(const Body<Dim>& body, std::vector<int> cells)
    : body_(body),
      pattern_(body.space.pattern(std::move(cells))),
      points_(body.cell_count()),
      stamps_(pattern_.cells.size()) {}

/// A change of volume acts on the tangent with the bulk modulus.
template <std::size_t Dim>
double FiniteTangent<Dim>::bulk_ratio(int cell) const {
  const Hyperelasticity& law = rubber_of(body_, cell);
  return law.plane_stress ? 1 : 1 + law.lame / law.mu;
}

template <std::size_t Dim>
bool FiniteTangent<Dim>::serves(int cell, const Point& now, double tolerated) const {
  const Point& then = points_[cell];
  if (std::abs(now.degradation - then.degradation) > tolerated * now.degradation) return false;
  if (now.degradation <= Rubber::traits.slack_below) return true;
  const Gradient<Dim> change = Gradient<Dim>(now.gradient).add(-1, then.gradient);
  return contract(change, change) * bulk_ratio(cell) < tolerated * tolerated;
}

template <std::size_t Dim>
void FiniteTangent<Dim>::write(int cell, std::span<double> matrix) const {
  std::ranges::fill(matrix, 0.0);
  const DegradedDeformation<Dim> local(rubber_of(body_, cell), points_[cell].gradient, points_[cell].degradation);
  write_finite_tangent(body_.space.geometry[cell], local, damping_, pattern_.nodes_per_cell * Dim, matrix);
  if (body_.space.facets) Springs<Dim>(body_, cell).add_tangent(matrix);
}

template <std::size_t Dim>
void FiniteTangent<Dim>::take(std::size_t index, const Point& point) {
  points_[pattern_.cells[index]] = point;
  stamps_[index] = mix(body_.ids[pattern_.cells[index]],
                       std::bit_cast<std::uint64_t>(damping_.convex ? -damping_.laplacian : damping_.laplacian));
  for (const std::uint64_t bits : std::bit_cast<std::array<std::uint64_t, sizeof(Point) / sizeof(double)>>(point))
    stamps_[index] = mix(stamps_[index], bits);
}

template <std::size_t Dim>
bool FiniteTangent<Dim>::submit(LinearSolver& solver) const {
  return solver.factor({[this](int cell, std::span<double> matrix) { write(cell, matrix); }, stamps_});
}

template <std::size_t Dim>
bool FiniteTangent<Dim>::factor(LinearSolver& solver, std::span<const double> u, std::span<const double> degradations,
                                Damping damping, double tolerated) {
  const bool renew_all = std::exchange(damping_, damping) != damping || tolerated == 0;
  for_each_range(pattern_.cells.size(), cells_per_range, [&](std::size_t first, std::size_t end) {
    for (std::size_t i = first; i < end; ++i) {
      const Point now{body_.space.gradient(pattern_.cells[i], u), degradations[pattern_.cells[i]]};
      if (renew_all || !serves(pattern_.cells[i], now, tolerated)) take(i, now);
    }
  });
  return submit(solver);
}

template <std::size_t Dim>
bool FiniteTangent<Dim>::factor_rounded(LinearSolver& solver, std::span<const double> u,
                                        std::span<const double> degradations, double tolerated) {
  damping_ = {};
  for (std::size_t i = 0; i < pattern_.cells.size(); ++i) {
    const int cell = pattern_.cells[i];
    const double unit = tolerated / bulk_ratio(cell);  // unlike a smooth change, rounding does not keep the volume
    const auto round = [&](double& entry) { entry = unit * std::floor(entry / unit + 0.5); };
    Point now{body_.space.gradient(cell, u), degradations[cell]};
    if (now.degradation <= Rubber::traits.slack_below) now.gradient = {};
    for (Vector<Dim>& row : now.gradient.tensor) std::ranges::for_each(row, round);
    round(now.gradient.out_of_plane);
    take(i, now);
  }
  return submit(solver);
}

template <std::size_t Dim>
void FiniteTangent<Dim>::subtract(std::span<const double> change, std::span<double> forces) const {
  const std::size_t width = pattern_.nodes_per_cell * Dim;
  std::vector<double> matrix(width * width);
  std::vector<double> local(width);
  for (std::size_t index = 0; index < pattern_.cells.size(); ++index) {
    const auto unknown = [&](std::size_t i) {
      return pattern_.nodes[index * pattern_.nodes_per_cell + i / Dim] * Dim + i % Dim;
    };
    for (std::size_t i = 0; i < width; ++i) local[i] = change[unknown(i)];
    if (std::ranges::all_of(local, [](double entry) { return entry == 0; })) continue;
    write(pattern_.cells[index], matrix);
    for (std::size_t i = 0; i < width; ++i)
      forces[unknown(i)] -= std::transform_reduce(local.begin(), local.end(), &matrix[i * width], 0.0);
  }
}

template class FiniteTangent<2>;
template class FiniteTangent<3>;

}  // namespace amrc
