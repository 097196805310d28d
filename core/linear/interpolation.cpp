#include "linear/interpolation.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace amrc {
namespace {

using Link = Interpolation::Link;

Vector<3> arm_of(const Link& link) { return {link.arm[0], link.arm[1], link.arm[2]}; }

Matrix<3> transposed(const Matrix<3>& a) {
  return {{{a[0][0], a[1][0], a[2][0]}, {a[0][1], a[1][1], a[2][1]}, {a[0][2], a[1][2], a[2][2]}}};
}

/// sum += factor P^T block, for the block P of a link. That has a weight or an arm, never both.
[[gnu::always_inline]] inline void add_from_left(const Link& link, double factor, const Matrix<3>& block,
                                                 Matrix<3>& sum) {
  if (link.weight != 0) {
    for (std::size_t i = 0; i < 3; ++i) sum[i] += (factor * link.weight) * block[i];
    return;
  }
  const Vector<3> arm = factor * arm_of(link);
  sum[0] += arm[1] * block[2] - arm[2] * block[1];
  sum[1] += arm[2] * block[0] - arm[0] * block[2];
  sum[2] += arm[0] * block[1] - arm[1] * block[0];
}

/// Gathers the blocks of one sparse row.
class RowBuilder {
 public:
  explicit RowBuilder(int column_count) : place_(column_count, -1) {}

  [[gnu::always_inline]] Matrix<3>& operator[](int column) {
    if (place_[column] < 0) {
      place_[column] = static_cast<int>(columns.size());
      columns.push_back(column);
      blocks.emplace_back();
    }
    return blocks[place_[column]];
  }
  void clear() {
    for (const int column : columns) place_[column] = -1;
    columns.clear();
    blocks.clear();
  }

  std::vector<int> columns;
  std::vector<Matrix<3>> blocks;

 private:
  std::vector<int> place_;
};

/// P^T: its links name fine nodes.
Interpolation reversed(const Interpolation& p) {
  Interpolation result{.starts = std::vector<int>(p.coarse_count + 1, 0), .links = std::vector<Link>(p.links.size())};
  for (const Link& link : p.links) ++result.starts[link.node + 1];
  std::partial_sum(result.starts.begin(), result.starts.end(), result.starts.begin());
  std::vector<int> next = result.starts;
  for (int node = 0; node + 1 < std::ssize(p.starts); ++node)
    for (const Link& link : p.row(node)) result.links[next[link.node]++] = {node, link.weight, link.arm};
  return result;
}

/// The transposed blocks of the rows of X = P^T (L + D / 2) P, where L + D is the part of A that is stored.
AMRC_VECTORISED BlockMatrix half_product(const Interpolation& p, const BlockMatrix& a) {
  const Interpolation children = reversed(p);
  BlockMatrix x;
  RowBuilder left(a.size());
  RowBuilder both(p.coarse_count);
  for (int row = 0; row < p.coarse_count; ++row) {
    for (const Link& child : children.row(row))
      for (int first = a.starts[child.node], k = first; k < a.starts[child.node + 1]; ++k)
        add_from_left(child, k == first ? 0.5 : 1, a.blocks[k], left[a.columns[k]]);
    for (std::size_t k = 0; k < left.columns.size(); ++k) {
      const Matrix<3> block = transposed(left.blocks[k]);
      for (const Link& link : p.row(left.columns[k])) add_from_left(link, 1, block, both[link.node]);
    }
    x.columns.insert(x.columns.end(), both.columns.begin(), both.columns.end());
    x.blocks.insert(x.blocks.end(), both.blocks.begin(), both.blocks.end());
    x.starts.push_back(static_cast<int>(x.columns.size()));
    left.clear();
    both.clear();
  }
  return x;
}

AMRC_VECTORISED void prolong_rows(const Interpolation& p, const double* coarse, double* fine) {
  for (std::size_t node = 0; node + 1 < p.starts.size(); ++node) {
    Lanes sum = lanes_at(fine + lanes * node);
    for (const Link& link : p.row(node)) {
      const double* const from = coarse + lanes * link.node;
      if (link.weight != 0) {
        sum += lanes_at(from) * double{link.weight};
      } else {
        const Vector<3> turn = cross({from[0], from[1], from[2]}, arm_of(link));
        sum += Lanes{turn[0], turn[1], turn[2], 0};
      }
    }
    lanes_at(fine + lanes * node) = sum;
  }
}

AMRC_VECTORISED void restrict_rows(const Interpolation& p, const double* fine, double* coarse) {
  for (std::size_t node = 0; node + 1 < p.starts.size(); ++node) {
    const double* const from = fine + lanes * node;
    for (const Link& link : p.row(node))
      if (link.weight != 0) {
        lanes_at(coarse + lanes * link.node) += lanes_at(from) * double{link.weight};
      } else {
        const Vector<3> moment = cross(arm_of(link), {from[0], from[1], from[2]});
        lanes_at(coarse + lanes * link.node) += Lanes{moment[0], moment[1], moment[2], 0};
      }
  }
}

}  // namespace

void Interpolation::prolong(const NodeVector& coarse, NodeVector& fine) const {
  prolong_rows(*this, coarse.data(), fine.data());
}

void Interpolation::restrict(const NodeVector& fine, NodeVector& coarse) const {
  coarse.assign(lanes * coarse_count, 0);
  restrict_rows(*this, fine.data(), coarse.data());
}

/// It is X + X^T.
BlockMatrix Interpolation::galerkin(const BlockMatrix& fine) const {
  const BlockMatrix x = half_product(*this, fine);
  std::vector<std::vector<std::array<int, 2>>> above(coarse_count);  // per column: the row and the entry
  BlockMatrix coarse;
  coarse.blocks.reserve(x.blocks.size() + coarse_count + 1);
  RowBuilder sum(coarse_count);
  const Link same{.weight = 1};
  for (int row = 0; row < coarse_count; ++row) {
    static_cast<void>(sum[row]);
    for (int k = x.starts[row]; k < x.starts[row + 1]; ++k) {
      if (x.columns[k] >= row) above[x.columns[k]].push_back({row, k});
      if (x.columns[k] <= row) add_from_left(same, 1, transposed(x.blocks[k]), sum[x.columns[k]]);
    }
    for (const auto& [column, k] : std::exchange(above[row], {})) add_from_left(same, 1, x.blocks[k], sum[column]);
    coarse.columns.insert(coarse.columns.end(), sum.columns.begin(), sum.columns.end());
    coarse.blocks.insert(coarse.blocks.end(), sum.blocks.begin(), sum.blocks.end());
    coarse.starts.push_back(static_cast<int>(coarse.columns.size()));
    sum.clear();
  }
  coarse.blocks.emplace_back();
  return coarse;
}

}  // namespace amrc
