#pragma once

#include <span>

#include "linear/block_matrix.hpp"

namespace amrc {

/// The matrix P that takes a displacement from a coarse level of a multigrid to the next finer one. A node that ranks
/// share has the same row on each of them, so nothing here communicates.
struct Interpolation {
  /// A fine node moves by `weight` c + c x `arm`, where c is the value of a coarse node.
  struct Link {
    int node = 0;
    float weight = 0;
    std::array<float, 3> arm{};
  };

  [[nodiscard]] std::span<const Link> row(std::size_t node) const {
    return std::span(links).subspan(starts[node], starts[node + 1] - starts[node]);
  }
  void end_row() { starts.push_back(static_cast<int>(links.size())); }

  /// fine += P coarse
  void prolong(const NodeVector& coarse, NodeVector& fine) const;

  /// coarse = P^T fine
  void restrict(const NodeVector& fine, NodeVector& coarse) const;

  /// P^T A P
  [[nodiscard]] BlockMatrix galerkin(const BlockMatrix& fine) const;

  int coarse_count = 0;
  std::vector<int> starts{0};
  std::vector<Link> links{};
};

}  // namespace amrc
