#include "physics/relaxation.hpp"

#include <algorithm>
#include <utility>

#include "fem/integrals.hpp"

namespace amrc {
namespace {

/// Until v has changed by this much at some node, the tangent is kept, and the band does not outgrow it.
constexpr double tangent_serves = 0.02;

}  // namespace

template <std::size_t Dim>
Relaxation<Dim>::Relaxation(const Body<Dim>& body)
    : body_(body),
      graph_(body.mesh.cell_nodes(), Dim + 1, body.node_count()),
      is_shared_(body.node_count(), 0),
      tangent_(graph_.columns.size()),
      limits_(body.node_count()),
      change_(body.node_count()) {
  for (const std::vector<int>& shared : body.mesh.halo.nodes)
    for (const int node : shared) is_shared_[node] = 1;
}

template <std::size_t Dim>
void Relaxation<Dim>::select_all(std::span<const Drive> drives, const Bounds& bounds, std::span<const double> v) {
  std::vector<std::uint8_t> marks(v.size());
  for (std::size_t node = 0; node < v.size(); ++node) marks[node] = v[node] < 1;
  for (std::size_t cell = 0; cell < drives.size(); ++cell) {
    const Drive& drive = drives[cell];
    const CrackModel& law = body_.material(cell).crack;
    if (drive.elastic + drive.strength > drive.toughness_factor * (law.source() - law.recovery))
      for (const int node : body_.mesh.cells[cell]) marks[node] = 1;
  }
  body_.mesh.halo.unite(marks);
  drift_ = 1;
  select_around(std::move(marks), bounds);
}

template <std::size_t Dim>
void Relaxation<Dim>::select_moving(const Bounds& bounds) {
  constexpr double resting_below = 1e-3;  // of the largest change; a band that flickers more spoils the extrapolation
  const double least = resting_below * max_norm(body_.mesh.halo, change_);
  std::vector<std::uint8_t> marks(change_.size());
  for (std::size_t node = 0; node < marks.size(); ++node) marks[node] = std::abs(change_[node]) > least;
  select_around(std::move(marks), bounds);
}

template <std::size_t Dim>
void Relaxation<Dim>::select_around(std::vector<std::uint8_t> marks, const Bounds& bounds) {
  std::vector<std::uint8_t> in_band(marks.size(), 0);
  for (std::size_t node = 0; node < marks.size(); ++node)
    if (marks[node] != 0)
      for (const int neighbour : graph_.row(node)) in_band[neighbour] = 1;
  body_.mesh.halo.unite(in_band);
  for (std::size_t node = 0; node < marks.size(); ++node)
    if (bounds.lower[node] == bounds.upper[node] || (drift_ <= tangent_serves && diagonal_[node] == 0))
      in_band[node] = 0;

  cells_.clear();
  own_nodes_.clear();
  shared_nodes_.clear();
  std::ranges::fill(marks, 0);
  for (int cell = 0; cell < std::ssize(body_.mesh.cells); ++cell) {
    const Cell<Dim>& nodes = body_.mesh.cells[cell];
    if (std::ranges::max(at_nodes(in_band, nodes)) == 0) continue;
    cells_.push_back(cell);
    for (const int node : nodes)  // in the order of the cells, a pass carries a change across the band
      if (in_band[node] > marks[node]) {
        marks[node] = 1;
        (is_shared_[node] != 0 ? shared_nodes_ : own_nodes_).push_back(node);
      }
  }
}

template <std::size_t Dim>
[[gnu::flatten]] void Relaxation<Dim>::find_residual(std::span<const Drive> drives, std::span<const double> v) {
  residual_.assign(v.size(), 0);
  for (const int cell : cells_) {
    const Vector<Dim + 1> residual = phase_cell(body_, cell, drives[cell], v).residual();
    for (std::size_t a = 0; a <= Dim; ++a) residual_[body_.mesh.cells[cell][a]] += residual[a];
  }
}

template <std::size_t Dim>
[[gnu::flatten]] void Relaxation<Dim>::find_tangent(std::span<const Drive> drives, std::span<const double> v) {
  for (const std::vector<int>* nodes : {&own_nodes_, &shared_nodes_})
    for (const int node : *nodes)
      std::fill(tangent_.begin() + graph_.starts[node], tangent_.begin() + graph_.starts[node + 1], 0);
  constexpr std::size_t entries = (Dim + 1) * (Dim + 1);
  for (const std::size_t cell : cells_) {
    PhaseCell<Dim> local = phase_cell(body_, cell, drives[cell], v);
    // A negative strength term could make the tangent indefinite. With less of it, the step still leads downhill.
    local.drive.strength = std::max(local.drive.strength, -local.linear() / 2);
    local.is_convex = true;
    std::array<double, entries> matrix{};
    local.write_tangent(matrix);
    for (std::size_t k = 0; k < entries; ++k) tangent_[graph_.places[cell * entries + k]] += matrix[k];
  }

  diagonal_.assign(v.size(), 0);
  for (const int node : own_nodes_) diagonal_[node] = tangent_[graph_.starts[node]];
  for (const int node : shared_nodes_) {
    diagonal_[node] = tangent_[graph_.starts[node]];
    for (int k = graph_.starts[node] + 1; k < graph_.starts[node + 1]; ++k)
      diagonal_[node] += is_shared_[graph_.columns[k]] * std::abs(tangent_[k]) / 4;
  }
  body_.mesh.halo.sum(diagonal_);
}

template <std::size_t Dim>
double Relaxation<Dim>::pass(std::span<const double> residual, const Limits& limits) {
  constexpr double over = 1.4;  // suits a profile that is some ten cells wide
  const auto imbalance = [&](int node) {
    double sum = residual[node];
    for (int k = graph_.starts[node]; k < graph_.starts[node + 1]; ++k) sum += tangent_[k] * change_[graph_.columns[k]];
    return sum;
  };
  double largest = 0;
  const auto move = [&](int node, double by) {
    const double moved = std::clamp(change_[node] - by / diagonal_[node], limits[node][0], limits[node][1]);
    largest = std::max(largest, std::abs(moved - std::exchange(change_[node], moved)));
  };
  for (const int node : own_nodes_) move(node, over * imbalance(node));
  if (body_.mesh.halo.ranks.empty()) return largest;
  on_seam_.resize(change_.size());
  for (const int node : shared_nodes_) on_seam_[node] = imbalance(node);
  body_.mesh.halo.sum(on_seam_);
  for (const int node : shared_nodes_) move(node, std::exchange(on_seam_[node], 0));
  return largest;
}

template <std::size_t Dim>
void Relaxation<Dim>::solve(std::span<const double> residual, const Limits& limits, bool thorough) {
  constexpr int usual_passes = 6;  // with fewer, a step takes more sweeps
  constexpr int most_passes = 500;
  constexpr double settled = 2e-3;  // of the first pass's change; those after it add up to several times as much
  std::ranges::fill(change_, 0.0);
  const Communicator& comm = body_.mesh.comm();
  const double first = comm.max(pass(residual, limits));
  for (int passes = 1; passes < (thorough ? most_passes : usual_passes) && first > 0; ++passes)
    if (const double last = pass(residual, limits); thorough && comm.max(last) <= settled * first) break;
}

template <std::size_t Dim>
double Relaxation<Dim>::relax(std::span<const Drive> drives, const Bounds& bounds, bool thorough,
                              std::vector<double>& v) {
  find_residual(drives, v);
  if (drift_ > tangent_serves || thorough) {
    find_tangent(drives, v);
    drift_ = 0;
  }
  for (std::size_t node = 0; node < v.size(); ++node)
    limits_[node] = {bounds.lower[node] - v[node], bounds.upper[node] - v[node]};
  solve(residual_, limits_, thorough);
  for (const std::vector<int>* nodes : {&own_nodes_, &shared_nodes_})
    for (const int node : *nodes) {
      const auto [least, most] = limits_[node];
      const double change = change_[node];  // a node on a bound must be there exactly
      v[node] = change == least ? bounds.lower[node] : change == most ? bounds.upper[node] : v[node] + change;
    }
  const double largest = max_norm(body_.mesh.halo, change_);
  drift_ += body_.profile.is_cohesive ? 1 : largest;  // a cohesive cell's tangent changes with the least damage
  return largest;
}

template <std::size_t Dim>
void Relaxation<Dim>::solve_tangent(std::span<double> residual) {
  constexpr double far = std::numeric_limits<double>::infinity();
  Limits limits(limits_.size());
  for (std::size_t node = 0; node < limits.size(); ++node)
    if (change_[node] > limits_[node][0] && change_[node] < limits_[node][1]) limits[node] = {-far, far};
  std::vector<double> last_change = change_;
  solve(residual, limits, true);
  std::ranges::transform(change_, residual.begin(), std::negate());
  change_ = std::move(last_change);
}

template class Relaxation<2>;
template class Relaxation<3>;

}  // namespace amrc
