#include "linear/multifrontal.hpp"

#include <algorithm>
#include <utility>

#include "mesh/node_key.hpp"

namespace amrc {
namespace {

bool is_loaded(const Front& front, std::span<const double> values) {
  return std::ranges::any_of(std::span(front.unknowns).first(front.pivots),
                             [&](int unknown) { return values[unknown] != 0; });
}

}  // namespace

void Multifrontal::analyse(const Sparsity& sparsity) {
  for (Factor& factor : factors_)
    if (const std::uint64_t stamp = factor.stamp; stamp != 0) earlier_[stamp] = std::move(factor);
  fronts_ = build_elimination_tree(sparsity);
  factors_.assign(fronts_.size(), {});
  for (std::size_t f = 0; f < fronts_.size(); ++f) {
    scratch_.resize(std::max(scratch_.size(), padded_size(fronts_[f].unknowns.size())));
    if (fronts_[f].addition >= 0)
      factors_[f] = {.stamp = mix(0, ++unique_stamp_), .update = sparsity.additions[fronts_[f].addition].lower};
  }
  cells_.assign(sparsity.cells.begin(), sparsity.cells.end());
  cell_matrix_.resize(sparsity.block * sparsity.nodes_per_cell * sparsity.block * sparsity.nodes_per_cell);
  fixed_.clear();
  for (std::size_t unknown = 0; unknown < sparsity.fixed.size(); ++unknown)
    if (sparsity.fixed[unknown] != 0) fixed_.push_back(static_cast<int>(unknown));
}

std::uint64_t Multifrontal::stamp_of(const Front& front, std::span<const std::uint64_t> cell_stamps) const {
  std::uint64_t stamp = front.layout;
  for (const int child : front.children) stamp = mix(stamp, factors_[child].stamp);
  if (front.children.empty())
    for (const std::uint64_t cell : cell_stamps.subspan(front.first_cell, front.cell_count)) stamp = mix(stamp, cell);
  return stamp | 1U;
}

bool Multifrontal::factor(const CellMatrices& matrices) {
  const bool stamped = matrices.stamps.size() == cells_.size();
  for (int f = 0; f < static_cast<int>(fronts_.size()); ++f) {
    if (fronts_[f].addition >= 0) continue;
    Factor& factor = factors_[f];
    const std::uint64_t stamp = stamped ? stamp_of(fronts_[f], matrices.stamps) : 0;
    if (stamped && factor.stamp == stamp) continue;
    if (const auto known = earlier_.find(stamp); known != earlier_.end()) {
      factor = std::move(earlier_.extract(known).mapped());
      continue;
    }
    factor.stamp = 0;
    if (!compute(f, matrices)) return false;
    factor.stamp = stamp;
  }
  earlier_.clear();
  return true;
}

bool Multifrontal::compute(int index, const CellMatrices& matrices) {
  const Front& front = fronts_[index];
  for (const int child : front.children)
    if (factors_[child].update.empty() && !fronts_[child].border().empty() && !compute(child, matrices)) return false;

  matrix_.reset(static_cast<int>(front.unknowns.size()));
  std::span<const int> positions = front.positions;
  const auto take = [&](std::size_t count) { return std::exchange(positions, positions.subspan(count)).first(count); };
  for (const int child : front.children) {
    matrix_.add_packed(take(fronts_[child].border().size()), factors_[child].update);
    // The updates of each level take as much memory as the whole factor. Those of small pieces are soon redone.
    constexpr std::size_t pieces_kept = 512;
    if (fronts_[child].addition < 0 && fronts_[child].cell_count * pieces_kept < cells_.size())
      factors_[child].update = std::vector<double>();
  }
  if (front.children.empty())
    for (const int cell : std::span(cells_).subspan(front.first_cell, front.cell_count)) {
      matrices.write(cell, cell_matrix_);
      matrix_.add_square(take(front.positions.size() / front.cell_count), cell_matrix_);
    }
  return matrix_.eliminate(front.pivots, factors_[index].panel, factors_[index].update);
}

DenseBlock Multifrontal::schur_complement() const {
  const std::span<const int> kept = fronts_.back().border();
  return {{kept.begin(), kept.end()}, factors_.back().update};
}

bool Multifrontal::solve(std::span<double> values, Accuracy accuracy) {
  forward(values);
  backward(values, accuracy);
  return true;
}

void Multifrontal::forward(std::span<double> values) {
  for (const int unknown : fixed_) values[unknown] = 0;
  for (std::size_t f = 0; f < fronts_.size(); ++f) {
    const std::vector<int>& unknowns = fronts_[f].unknowns;
    if (!is_loaded(fronts_[f], values)) continue;
    const std::span<double> local = gather(unknowns, values);
    substitute_forward(factors_[f].panel, local);
    for (std::size_t i = 0; i < unknowns.size(); ++i) values[unknowns[i]] = local[i];
  }
}

void Multifrontal::backward(std::span<double> values, Accuracy accuracy) {
  for (std::size_t f = fronts_.size(); f-- > 0;) {
    const Front& front = fronts_[f];
    if (front.pivots == 0 || (accuracy == Accuracy::rough && !is_loaded(front, values))) continue;
    const std::span<double> local = gather(front.unknowns, values);
    substitute_backward(factors_[f].panel, front.pivots, local);
    for (int i = 0; i < front.pivots; ++i) values[front.unknowns[i]] = local[i];
  }
}

std::span<double> Multifrontal::gather(const std::vector<int>& unknowns, std::span<const double> values) {
  const std::span<double> local = std::span(scratch_).first(padded_size(unknowns.size()));
  std::ranges::fill(local.last<4>(), 0.0);
  for (std::size_t i = 0; i < unknowns.size(); ++i) local[i] = values[unknowns[i]];
  return local;
}

}  // namespace amrc
