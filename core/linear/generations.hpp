#pragma once

#include "linear/interpolation.hpp"
#include "linear/level.hpp"
#include "linear/linear_solver.hpp"

namespace amrc {

/// The levels of a multigrid that a refined mesh brings with it: one for each generation of its nodes, from the last,
/// and then the base mesh. A level smooths its own generation and the nodes that this came from.
class Generations {
 public:
  /// Collective.
  Generations(const Halo& halo, const Sparsity& sparsity);

  /// The levels, without their matrices. It can be called once.
  [[nodiscard]] std::vector<Level> take_levels() { return std::move(levels_); }
  [[nodiscard]] std::size_t size() const { return orders_.size(); }

  /// The mesh's node for each one of a level.
  [[nodiscard]] const std::vector<int>& order(std::size_t level) const { return orders_[level]; }

  /// The interpolation onto a level. A new node moves as the mean of its sources, unless a crack parts it from one of
  /// them. Collective.
  [[nodiscard]] Interpolation interpolation(std::size_t index, const Level& level) const;

 private:
  Ancestry ancestry_;
  std::vector<std::uint8_t> held_;  ///< per node of the mesh: whether an unknown is fixed
  std::vector<std::vector<int>> orders_;
  std::vector<Level> levels_;
};

/// The place of each number in a permutation.
std::vector<int> inverse_of(std::span<const int> order);

}  // namespace amrc
