#include "linear/multifrontal.hpp"

#include <algorithm>
#include <atomic>
#include <ranges>
#include <utility>

#include "mesh/node_key.hpp"
#include "parallel/threads.hpp"

namespace amrc {

void Multifrontal::analyse(const Sparsity& sparsity) {
  for (Factor& factor : factors_)
    if (const std::uint64_t stamp = factor.stamp; stamp != 0 && !factor.is_due) earlier_[stamp] = std::move(factor);
  tree_ = build_elimination_tree(sparsity);
  factors_.assign(tree_.fronts.size(), {});
  is_loaded_.assign(tree_.fronts.size(), 0);
  first_value_.assign(tree_.fronts.size() + 1, 0);
  for (std::size_t f = 0; f < tree_.fronts.size(); ++f) {
    first_value_[f + 1] = first_value_[f] + padded_size(tree_.fronts[f].unknowns.size());
    if (tree_.fronts[f].addition >= 0)
      factors_[f] = {.stamp = mix(0, ++unique_stamp_), .update = sparsity.additions[tree_.fronts[f].addition].lower};
  }
  front_values_.resize(first_value_.back());
  cells_.assign(sparsity.cells.begin(), sparsity.cells.end());
  cell_matrix_size_ = sparsity.block * sparsity.nodes_per_cell * sparsity.block * sparsity.nodes_per_cell;
  fixed_.clear();
  for (std::size_t unknown = 0; unknown < sparsity.fixed.size(); ++unknown)
    if (sparsity.fixed[unknown] != 0) fixed_.push_back(static_cast<int>(unknown));
}

std::uint64_t Multifrontal::stamp_of(const Front& front, std::span<const std::uint64_t> cell_stamps) const {
  std::uint64_t stamp = front.layout;
  for (const int child : front.children) stamp = mix(stamp, factors_[child].stamp);
  if (front.children.empty())
    for (const int place : places_of(front)) stamp = mix(stamp, cell_stamps[place]);
  return stamp | 1U;
}

template <class Children, class Work>
void Multifrontal::for_each_child(const Children& children, const Work& work) const {
  constexpr int fewest_cells = 200;
  const auto is_large = [&](int child) { return tree_.fronts[child].cell_count >= fewest_cells; };
  if (children.size() == 2 && std::ranges::all_of(children, is_large))
    return do_both([&] { work(children[0]); }, [&] { work(children[1]); });
  for (const int child : children) work(child);
}

bool Multifrontal::factor(const CellMatrices& matrices) {
  const bool stamped = matrices.stamps.size() == cells_.size();
  for (std::size_t f = 0; f < tree_.fronts.size(); ++f) {
    if (tree_.fronts[f].addition >= 0) continue;
    Factor& factor = factors_[f];
    const std::uint64_t stamp = stamped ? stamp_of(tree_.fronts[f], matrices.stamps) : 0;
    if (!stamped || factor.stamp != stamp) {
      const auto known = earlier_.extract(stamp);
      if (known) factor = std::move(known.mapped());
      factor.stamp = stamp;
      factor.is_due = !known;
    }
    factor.is_due |= std::ranges::any_of(tree_.fronts[f].children, [&](int child) { return factors_[child].is_due; });
  }
  earlier_.clear();
  return renew(root(), matrices);
}

bool Multifrontal::renew(int index, const CellMatrices& matrices) {
  if (!factors_[index].is_due) return true;
  std::atomic<bool> is_definite = true;
  for_each_child(tree_.fronts[index].children, [&](int child) {
    if (is_definite && !renew(child, matrices)) is_definite = false;
  });
  factors_[index].is_due = !is_definite || !compute(index, matrices);
  return !factors_[index].is_due;
}

bool Multifrontal::compute(int index, const CellMatrices& matrices) {
  const Front& front = tree_.fronts[index];
  for (const int child : front.children)
    if (factors_[child].update.empty() && !tree_.fronts[child].border().empty() && !compute(child, matrices))
      return false;

  thread_local FrontMatrix matrix;
  thread_local std::vector<double> cell_matrix;

  cell_matrix.resize(cell_matrix_size_);
  matrix.reset(static_cast<int>(front.unknowns.size()));
  std::span<const int> positions = front.positions;
  const auto take = [&](std::size_t count) { return std::exchange(positions, positions.subspan(count)).first(count); };
  for (const int child : front.children) {
    matrix.add_packed(take(tree_.fronts[child].border().size()), factors_[child].update);
    // The updates of each level take as much memory as the whole factor. Those of small pieces are soon redone.
    constexpr std::size_t pieces_kept = 512;
    if (tree_.fronts[child].addition < 0 && tree_.fronts[child].cell_count * pieces_kept < cells_.size())
      factors_[child].update = std::vector<double>();
  }
  if (front.children.empty())
    for (const int place : places_of(front)) {
      matrices.write(cells_[place], cell_matrix);
      matrix.add_square(take(front.positions.size() / front.cell_count), cell_matrix);
    }
  return matrix.eliminate(front.pivots, factors_[index].panel, factors_[index].update);
}

DenseBlock Multifrontal::schur_complement() const {
  const std::span<const int> kept = tree_.fronts.back().border();
  return {{kept.begin(), kept.end()}, factors_.back().update};
}

bool Multifrontal::solve(std::span<double> values, Accuracy accuracy) {
  forward(values);
  backward(values, accuracy);
  return true;
}

void Multifrontal::mark_loaded(std::span<const double> values) {
  std::ranges::fill(is_loaded_, 0);
  for (std::size_t unknown = 0; unknown < tree_.front_of.size(); ++unknown)
    if (values[unknown] != 0)
      for (int front = tree_.front_of[unknown]; front >= 0 && is_loaded_[front] == 0;
           front = tree_.fronts[front].parent)
        is_loaded_[front] = 1;
}

void Multifrontal::forward(std::span<double> values) {
  for (const int unknown : fixed_) values[unknown] = 0;
  mark_loaded(values);
  pass_up(root(), values);
  const Front& last = tree_.fronts.back();
  for (std::size_t i = last.pivots; i < last.unknowns.size() && is_loaded_.back() != 0; ++i)
    values[last.unknowns[i]] += front_values_[first_value_[root()] + i];
}

void Multifrontal::pass_up(int index, std::span<double> values) {
  if (is_loaded_[index] == 0) return;
  const Front& front = tree_.fronts[index];
  for_each_child(front.children, [&](int child) { pass_up(child, values); });
  const std::span<double> local = values_of(index);
  for (int i = 0; i < front.pivots; ++i) local[i] = values[front.unknowns[i]];
  std::ranges::fill(local.subspan(front.pivots), 0.0);
  const int* position = front.positions.data();
  for (const int child : front.children) {
    const std::size_t count = tree_.fronts[child].border().size();
    const double* const passed = front_values_.data() + first_value_[child] + tree_.fronts[child].pivots;
    if (is_loaded_[child] != 0)
      for (std::size_t i = 0; i < count; ++i) local[position[i]] += passed[i];
    position += count;
  }
  substitute_forward(factors_[index].panel, local);
  for (int i = 0; i < front.pivots; ++i) values[front.unknowns[i]] = local[i];
}

void Multifrontal::backward(std::span<double> values, Accuracy accuracy) { pass_down(root(), values, accuracy); }

void Multifrontal::pass_down(int index, std::span<double> values, Accuracy accuracy) {
  const Front& front = tree_.fronts[index];
  if (accuracy == Accuracy::rough && is_loaded_[index] == 0) return;
  if (front.pivots > 0) {
    const std::span<double> local = values_of(index);
    std::ranges::fill(local.last<4>(), 0.0);
    for (std::size_t i = 0; i < front.unknowns.size(); ++i) local[i] = values[front.unknowns[i]];
    substitute_backward(factors_[index].panel, front.pivots, local);
    for (int i = 0; i < front.pivots; ++i) values[front.unknowns[i]] = local[i];
  }
  for_each_child(std::views::reverse(front.children), [&](int child) { pass_down(child, values, accuracy); });
}

}  // namespace amrc
