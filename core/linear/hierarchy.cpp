#include "linear/hierarchy.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "linear/aggregation.hpp"

namespace amrc {
namespace {

double total_nodes(const Level& level) {
  return static_cast<double>(level.halo.comm.count(std::ranges::count(level.halo.owned, 1)));
}

/// Writes an entry as the matrix of a cell with two nodes. The diagonal grows by `shift` times its block's trace.
void write_block(const BlockMatrix& a, int entry, std::span<const std::uint8_t> fixed, double shift,
                 std::span<double> matrix) {
  const Matrix<3>& block = a.blocks[entry];
  const std::size_t column = a.columns[entry];
  std::ranges::fill(matrix, 0.0);
  if (a.starts[column] != entry) {
    for (std::size_t i = 0; i < 3; ++i)
      for (std::size_t j = 0; j < 3; ++j) matrix[6 * i + 3 + j] = matrix[6 * (3 + j) + i] = block[i][j];
    return;
  }
  for (std::size_t i = 0; i < 3; ++i) {
    std::ranges::copy(block[i], &matrix[6 * i]);
    matrix[6 * i + i] += fixed[3 * column + i] != 0 ? 1 : shift * trace(block);
  }
}

}  // namespace

Hierarchy::Hierarchy(const Halo& halo, const Sparsity& sparsity)
    : generations_(halo, sparsity), levels_(generations_.take_levels()) {
  for (const std::size_t node : generations_.order(generations_.size() - 1))
    std::copy_n(&sparsity.coordinates[3 * node], 3, base_points_.emplace_back().begin());
}

bool Hierarchy::build(Bottom bottom) {
  factors_.reset();
  interpolations_.clear();
  levels_.resize(generations_.size());
  for (std::size_t index = 0; index + 1 < generations_.size() && bottom != Bottom::whole_mesh; ++index) {
    interpolations_.push_back(generations_.interpolation(index, levels_[index]));
    levels_[index + 1].matrix = interpolations_.back().galerkin(levels_[index].matrix);
  }
  if (bottom == Bottom::aggregates) add_aggregates();
  for (std::size_t index = 0; index < interpolations_.size(); ++index)
    if (!levels_[index].prepare()) return false;
  return factor_last_level(bottom == Bottom::aggregates);
}

void Hierarchy::add_aggregates() {
  constexpr double most_factored = 150;  // nodes, whose substitutions cost less than smoothing the level above
  constexpr double least_gain = 1.5;     // the seams of many ranks cannot be coarsened without end
  std::vector<Vector<3>> sites = base_points_;
  for (double nodes = total_nodes(levels_.back()); nodes > most_factored;) {
    Aggregates coarse = aggregate(levels_.back(), sites);
    const double fewer = total_nodes(coarse.level);
    if (fewer == 0 || least_gain * fewer > std::exchange(nodes, fewer)) return;
    coarse.level.matrix = coarse.interpolation.galerkin(levels_.back().matrix);
    levels_.push_back(std::move(coarse.level));
    interpolations_.push_back(std::move(coarse.interpolation));
    sites = std::move(coarse.centres);
  }
}

/// A direct solver takes each block as a cell of two nodes.
bool Hierarchy::factor_last_level(bool is_small) {
  const Level& level = levels_[interpolations_.size()];
  const BlockMatrix& a = level.matrix;
  std::vector<std::uint8_t> fixed;
  for (const Matrix<3>& block : level.whole_diagonal())
    for (std::size_t i = 0; i < 3; ++i) fixed.push_back(block[i][i] == 0 ? 1 : 0);
  std::vector<int> nodes;
  for (int row = 0; row < a.size(); ++row)
    for (int k = a.starts[row]; k < a.starts[row + 1]; ++k) nodes.insert(nodes.end(), {row, a.columns[k]});
  std::vector<int> cells(a.columns.size());
  std::iota(cells.begin(), cells.end(), 0);
  const std::vector<DissectionCode> codes(cells.begin(), cells.end());

  factors_ =
      make_solver(level.halo, is_small && level.halo.comm.size() == 1 ? LinearMethod::direct : LinearMethod::mumps);
  factors_->analyse({.block = 3, .nodes_per_cell = 2, .cells = cells, .nodes = nodes, .codes = codes, .fixed = fixed});
  // Coarse functions can depend on each other where supports or cracks have cut them down.
  const double shift = interpolations_.empty() ? 0 : 1e-13;
  return factors_->factor(
      {.write = [&](int cell, std::span<double> matrix) { write_block(a, cell, fixed, shift, matrix); }});
}

void Hierarchy::solve_last_level() {
  Level& level = levels_[interpolations_.size()];
  std::vector<double> values(3 * level.halo.owned.size());
  for (std::size_t i = 0; i < values.size(); ++i) values[i] = level.forces[lanes * (i / 3) + i % 3];
  level.halo.sum(values, 3);
  factors_->solve(values, Accuracy::step);
  level.x.assign(level.forces.size(), 0);
  for (std::size_t i = 0; i < values.size(); ++i) level.x[lanes * (i / 3) + i % 3] = values[i];
}

void Hierarchy::cycle() {
  for (std::size_t index = 0; index < interpolations_.size(); ++index) {
    levels_[index].smooth_down();
    interpolations_[index].restrict(levels_[index].residual, levels_[index + 1].forces);
  }
  solve_last_level();
  for (std::size_t index = interpolations_.size(); index-- > 0;) {
    interpolations_[index].prolong(levels_[index + 1].x, levels_[index].x);
    levels_[index].smooth_up();
  }
}

}  // namespace amrc
