#include "linear/block_matrix.hpp"

namespace amrc {
namespace {

/// The product of a row of blocks with a displacement, before its lanes are added up.
struct RowSum {
  [[gnu::always_inline]] void add(const Matrix<3>& block, const double* x) {
    first += lanes_at(block[0].data()) * lanes_at(x);
    second += lanes_at(block[1].data()) * lanes_at(x);
    third += lanes_at(block[2].data()) * lanes_at(x);
  }
  [[nodiscard, gnu::always_inline]] Vector<3> total() const {
    return {first[0] + first[1] + first[2], second[0] + second[1] + second[2], third[0] + third[1] + third[2]};
  }

  Lanes first{};
  Lanes second{};
  Lanes third{};
};

/// y += block^T x
[[gnu::always_inline]] inline void add_transposed(const Matrix<3>& block, const Vector<3>& x, double* y) {
  lanes_at(y) += lanes_at(block[0].data()) * x[0] + lanes_at(block[1].data()) * x[1] + lanes_at(block[2].data()) * x[2];
}

[[gnu::always_inline]] inline Vector<3> values_at(const double* first) { return {first[0], first[1], first[2]}; }

/// A matrix as plain pointers, which a store of lanes cannot change.
struct MatrixView {
  const int* starts;
  const int* columns;
  const Matrix<3>* blocks;

  explicit MatrixView(const BlockMatrix& matrix)
      : starts(matrix.starts.data()), columns(matrix.columns.data()), blocks(matrix.blocks.data()) {}

  [[gnu::always_inline]] Vector<3> gather(int first, int end, const double* x) const {
    RowSum sum;
    for (int k = first; k < end; ++k) sum.add(blocks[k], x + lanes * columns[k]);
    return sum.total();
  }
  [[gnu::always_inline]] void scatter(int first, int end, const Vector<3>& x, double* y) const {
    for (int k = first; k < end; ++k) add_transposed(blocks[k], x, y + lanes * columns[k]);
  }
};

AMRC_VECTORISED void multiply(MatrixView a, Rows rows, double factor, const double* x, double* y) {
  for (int row = rows.first; row < rows.end; ++row) {
    const int first = a.starts[row];
    const int end = a.starts[row + 1];
    const Vector<3> sum = factor * a.gather(first, end, x);
    lanes_at(y + lanes * row) += Lanes{sum[0], sum[1], sum[2], 0};
    a.scatter(first + 1, end, factor * values_at(x + lanes * row), y);
  }
}

AMRC_VECTORISED void forward(MatrixView a, Rows rows, const Matrix<3>* inverses, double* x, double* residual) {
  for (int row = rows.first; row < rows.end; ++row) {
    const int first = a.starts[row] + 1;
    const int end = a.starts[row + 1];
    const Vector<3> own = inverses[row] * (values_at(residual + lanes * row) - a.gather(first, end, x));
    lanes_at(x + lanes * row) = Lanes{own[0], own[1], own[2], 0};
    lanes_at(residual + lanes * row) = Lanes{};
    a.scatter(first, end, -1 * own, residual);
  }
}

AMRC_VECTORISED void backward(MatrixView a, Rows rows, const Matrix<3>* inverses, double* x, double* forces) {
  constexpr int ahead = 6;  // rows; the processor does not foresee a run backwards through rows that it reads forwards
  for (int row = rows.end - 1; row >= rows.first; --row) {
    const int first = a.starts[row];
    const int end = a.starts[row + 1];
    if (row >= ahead)
      for (int k = a.starts[row - ahead]; k < a.starts[row - ahead + 1]; ++k) __builtin_prefetch(a.blocks + k);
    const Vector<3> own =
        values_at(x + lanes * row) + inverses[row] * (values_at(forces + lanes * row) - a.gather(first, end, x));
    lanes_at(x + lanes * row) = Lanes{own[0], own[1], own[2], 0};
    a.scatter(first + 1, end, -1 * own, forces);
  }
}

AMRC_VECTORISED double inner_product(const double* a, const double* b, std::size_t size) {
  Lanes sum{};
  for (std::size_t i = 0; i < size; i += lanes) sum += lanes_at(a + i) * lanes_at(b + i);
  return sum[0] + sum[1] + sum[2];
}

}  // namespace

void BlockMatrix::add_product(Rows rows, double factor, const NodeVector& x, NodeVector& y) const {
  multiply(MatrixView(*this), rows, factor, x.data(), y.data());
}

void BlockMatrix::sweep_forward(Rows rows, const std::vector<Matrix<3>>& inverses, NodeVector& x,
                                NodeVector& residual) const {
  forward(MatrixView(*this), rows, inverses.data(), x.data(), residual.data());
}

void BlockMatrix::sweep_backward(Rows rows, const std::vector<Matrix<3>>& inverses, NodeVector& x,
                                 NodeVector& forces) const {
  backward(MatrixView(*this), rows, inverses.data(), x.data(), forces.data());
}

double work_of(const NodeVector& forces, const NodeVector& displacement) {
  return inner_product(forces.data(), displacement.data(), forces.size());
}

}  // namespace amrc
