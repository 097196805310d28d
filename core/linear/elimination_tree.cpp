#include "linear/elimination_tree.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <numeric>

#include "mesh/node_key.hpp"

namespace amrc {
namespace {

std::vector<int> places_by_code(const Sparsity& sparsity) {
  std::vector<int> places(sparsity.cells.size());
  std::iota(places.begin(), places.end(), 0);
  if (sparsity.order.empty()) return places;
  std::vector<int> place_of(sparsity.order.size(), -1);
  for (const int place : places) place_of[sparsity.cells[place]] = place;
  places.clear();
  for (const int cell : sparsity.order)
    if (place_of[cell] >= 0) places.push_back(place_of[cell]);
  return places;
}

std::span<int> new_list(std::pmr::memory_resource& memory, std::size_t size) {
  return {std::pmr::polymorphic_allocator<int>(&memory).allocate(size), size};
}

class TreeBuilder {
 public:
  explicit TreeBuilder(const Sparsity& sparsity)
      : sparsity_(sparsity),
        places_(places_by_code(sparsity)),
        holders_(sparsity.fixed.size(), 0),
        position_(sparsity.fixed.size(), -1),
        front_of_(sparsity.fixed.size(), -1) {
    std::ranges::copy(sparsity.kept, holders_.begin());
    for (const int node : sparsity.nodes)
      for (std::size_t i = 0; i < sparsity.block; ++i) ++holders_[node * sparsity.block + i];
    for (const DenseBlock& addition : sparsity.additions)
      for (const int unknown : addition.unknowns) ++holders_[unknown];
  }

  EliminationTree build() {
    std::vector<int> parts;
    if (!sparsity_.cells.empty()) parts.push_back(add_cells(0, static_cast<int>(sparsity_.cells.size())));
    for (std::size_t i = 0; i < sparsity_.additions.size(); ++i) {
      parts.push_back(static_cast<int>(fronts_.size()));
      fronts_.push_back({.unknowns = keep(sparsity_.additions[i].unknowns), .addition = static_cast<int>(i)});
    }
    if (parts.size() != 1 || !sparsity_.additions.empty())
      add_parent({.children = keep(parts), .cell_count = static_cast<int>(sparsity_.cells.size())});
    return {std::move(fronts_), std::move(places_), std::move(front_of_), std::move(lists_)};
  }

 private:
  std::span<const int> keep(std::span<const int> values) {
    const std::span<int> list = new_list(lists_->of_fronts, values.size());
    std::ranges::copy(values, list.begin());
    return list;
  }

  /// Splits where the codes first differ, until a piece is small enough to be treated as dense.
  int add_cells(int first, int count) {
    const int leaf_cells = sparsity_.nodes_per_cell == 4 ? 96 : 96 / static_cast<int>(sparsity_.nodes_per_cell);
    Front front{.first_cell = first, .cell_count = count};
    const std::span<const int> places = std::span(places_).subspan(first, count);
    if (count <= leaf_cells) {
      for (const int place : places)
        for (const int node : sparsity_.nodes.subspan(place * sparsity_.nodes_per_cell, sparsity_.nodes_per_cell))
          for (std::size_t i = 0; i < sparsity_.block; ++i) meet(static_cast<int>(node * sparsity_.block + i));
      return finish(front);
    }
    const auto code = [&](int place) { return sparsity_.codes[sparsity_.cells[place]]; };
    const DissectionCode bit = std::bit_floor(code(places.front()) ^ code(places.back()));
    const auto upper = std::ranges::partition_point(places, [&](int place) { return (code(place) & bit) == 0; });
    const int lower_count = bit == 0 ? count / 2 : static_cast<int>(upper - places.begin());
    front.children =
        keep(std::array{add_cells(first, lower_count), add_cells(first + lower_count, count - lower_count)});
    return add_parent(front);
  }

  int add_parent(Front front) {
    for (const int child : front.children) {
      fronts_[child].parent = static_cast<int>(fronts_.size());
      for (const int unknown : fronts_[child].border()) meet(unknown);
    }
    return finish(front);
  }

  /// Notes an unknown of a cell or a child. Each further meeting in one front merges two of its holders into one.
  void meet(int unknown) {
    met_.push_back(unknown);
    if (sparsity_.fixed[unknown] != 0) return;
    if (position_[unknown] >= 0) {
      --holders_[unknown];
    } else {
      position_[unknown] = 0;
      distinct_.push_back(unknown);
    }
  }

  int finish(Front front) {
    front.pivots =
        static_cast<int>(std::ranges::count_if(distinct_, [&](int unknown) { return holders_[unknown] == 1; }));
    const auto index = static_cast<int>(fronts_.size());
    const std::span<int> unknowns = new_list(lists_->of_fronts, distinct_.size());
    int next_pivot = 0;
    int next_border = front.pivots;
    for (const int unknown : distinct_) {
      position_[unknown] = holders_[unknown] == 1 ? next_pivot++ : next_border++;
      unknowns[position_[unknown]] = unknown;
    }
    for (const int pivot : unknowns.first(front.pivots)) front_of_[pivot] = index;
    const std::span<int> positions =
        new_list(front.children.empty() ? lists_->of_cells : lists_->of_fronts, met_.size());
    std::uint64_t layout = front.pivots;
    for (std::size_t i = 0; i < met_.size(); ++i) {
      positions[i] = position_[met_[i]];
      layout = layout * 0x9e3779b97f4a7c15U + static_cast<std::uint64_t>(positions[i] + 2L);
    }
    front.unknowns = unknowns;
    front.positions = positions;
    front.layout = mix(layout, met_.size());
    for (const int unknown : distinct_) position_[unknown] = -1;
    met_.clear();
    distinct_.clear();
    fronts_.push_back(front);
    return index;
  }

  const Sparsity& sparsity_;
  std::vector<int> places_;
  std::vector<int> holders_;  ///< per unknown: the cells and fronts that hold it, and one more if it is kept
  std::vector<int> position_;
  std::vector<int> front_of_;
  std::vector<int> met_;
  std::vector<int> distinct_;
  std::vector<Front> fronts_;
  std::unique_ptr<EliminationTree::Lists> lists_ = std::make_unique<EliminationTree::Lists>();
};

}  // namespace

EliminationTree build_elimination_tree(const Sparsity& sparsity) { return TreeBuilder(sparsity).build(); }

}  // namespace amrc
