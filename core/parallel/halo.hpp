#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "parallel/communicator.hpp"

namespace amrc {

/// The nodes that this rank shares with others. Cells are never shared; a node belongs to the lowest rank that has it.
/// Nodal arrays hold `block` values per node, and every rank keeps the same bits for a shared node.
struct Halo {
  Communicator comm{};
  std::vector<int> ranks{};               ///< the neighbours, ascending
  std::vector<std::vector<int>> nodes{};  ///< per neighbour, in an order on which both agree
  std::vector<std::uint8_t> owned{};      ///< per node

  /// Replaces the values at shared nodes by `combine` folded over the ranks' values in rank order. Collective.
  template <class T, class Combine>
  void fold(std::span<T> values, std::size_t block, Combine combine) const {
    if (ranks.empty()) return;
    std::vector<std::vector<T>> mine(ranks.size());
    for (std::size_t n = 0; n < ranks.size(); ++n)
      for (const int node : nodes[n])
        for (std::size_t k = 0; k < block; ++k) mine[n].push_back(values[node * block + k]);
    const std::vector<std::vector<T>> theirs = comm.exchange(ranks, mine);

    // Each node's running result starts from its owner's value, so all ranks round alike.
    std::vector<std::uint8_t> folded_up_to(owned.size(), 0);  // 1: some lower rank, 2: this rank
    const auto take = [&](std::size_t n, const std::vector<T>& source, std::uint8_t stage, bool once) {
      for (std::size_t i = 0; i < nodes[n].size(); ++i) {
        std::uint8_t& reached = folded_up_to[nodes[n][i]];
        if (once && reached == stage) continue;
        for (std::size_t k = 0; k < block; ++k) {
          T& value = values[nodes[n][i] * block + k];
          value = reached == 0 ? source[i * block + k] : static_cast<T>(combine(value, source[i * block + k]));
        }
        reached = stage;
      }
    };
    const auto lower = static_cast<std::size_t>(std::ranges::lower_bound(ranks, comm.rank()) - ranks.begin());
    for (std::size_t n = 0; n < lower; ++n) take(n, theirs[n], 1, false);
    for (std::size_t n = 0; n < ranks.size(); ++n) take(n, mine[n], 2, true);
    for (std::size_t n = lower; n < ranks.size(); ++n) take(n, theirs[n], 2, false);
  }

  /// Completes sums over cells. Collective.
  void sum(std::span<double> values, std::size_t block = 1) const { fold(values, block, std::plus<>()); }

  /// The reverse: parts that add up to `values`.
  [[nodiscard]] std::vector<double> own_share(std::vector<double> values) const {
    for (const std::vector<int>& shared : nodes)
      for (const int node : shared)
        if (const std::size_t block = values.size() / owned.size(); owned[node] == 0)
          std::fill_n(&values[node * block], block, 0.0);
    return values;
  }

  /// Gives every rank the owner's values. Collective.
  template <class T>
  void spread(std::vector<T>& values, std::size_t block = 1) const {
    fold(std::span(values), block, [](T first, T /*later*/) { return first; });
  }

  /// Sets a mark on every rank if one has set it. Collective.
  void unite(std::vector<std::uint8_t>& marks) const { fold(std::span(marks), 1, std::bit_or<>()); }

  /// Numbers the nodes for which `counts(node)` holds, rank after rank, and gives the rest -1. Collective.
  template <class Counts>
  [[nodiscard]] std::vector<std::int64_t> number(const Counts& counts) const {
    std::vector<std::int64_t> numbers(owned.size(), -1);
    std::int64_t next = 0;
    for (std::size_t node = 0; node < numbers.size(); ++node)
      if (owned[node] != 0 && counts(node)) numbers[node] = next++;
    const std::int64_t first = comm.count_before(next);
    for (std::int64_t& number : numbers) number += number < 0 ? 0 : first;
    spread(numbers);
    return numbers;
  }
};

}  // namespace amrc
