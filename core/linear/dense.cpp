#include "linear/dense.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "linear/lanes.hpp"
#include "parallel/threads.hpp"

// NOLINTBEGIN(readability-identifier-naming): Fortran's names
extern "C" {
void dpotrf_(const char* part, const int* n, double* a, const int* lda, int* info);
void dtrsm_(const char* side, const char* part, const char* transpose, const char* diagonal, const int* m, const int* n,
            const double* alpha, const double* a, const int* lda, double* b, const int* ldb);
void dsyrk_(const char* part, const char* transpose, const int* n, const int* k, const double* alpha, const double* a,
            const int* lda, const double* beta, double* c, const int* ldc);
void dgemm_(const char* transpose_a, const char* transpose_b, const int* m, const int* n, const int* k,
            const double* alpha, const double* a, const int* lda, const double* b, const int* ldb, const double* beta,
            double* c, const int* ldc);
void dgelsy_(const int* m, const int* n, const int* columns, double* a, const int* lda, double* b, const int* ldb,
             int* order, const double* rcond, int* rank, double* work, const int* work_size, int* info);
}
// NOLINTEND(readability-identifier-naming)

namespace amrc {
namespace {

// Most fronts have a few dozen unknowns, where a call to BLAS costs more than its arithmetic. These kernels work on
// four columns at a time. A panel is a list of such strips; each strip is a list of 4 x 4 tiles, from the diagonal
// down, with the reciprocals on the diagonal.

constexpr std::size_t tile = lanes * lanes;

/// Subtracts the first `done` pivots' updates from the strip at `first`, two tiles at a time, in registers.
[[gnu::always_inline]] inline void update_strip(double* a, std::size_t size, std::size_t stride, std::size_t first,
                                                std::size_t done) {
  for (std::size_t row = first; row < size && done > 0; row += 2 * lanes) {
    Lanes sum[lanes][2] = {};  // NOLINT(modernize-avoid-c-arrays): std::array would drop the type's attributes
    for (const double* pivot = a; pivot != a + done * stride; pivot += stride)
      for (std::size_t c = 0; c < lanes; ++c) {
        sum[c][0] += lanes_at(pivot + row) * pivot[first + c];
        sum[c][1] += lanes_at(pivot + row + lanes) * pivot[first + c];
      }
    for (std::size_t c = 0; c < lanes; ++c) {
      lanes_at(a + (first + c) * stride + row) -= sum[c][0];
      lanes_at(a + (first + c) * stride + row + lanes) -= sum[c][1];
    }
  }
}

/// Left-looking Cholesky, strip by strip.
AMRC_VECTORISED bool eliminate_small(double* a, std::size_t size, std::size_t stride, std::size_t pivots) {
  for (std::size_t first = 0; first < size; first += lanes) {
    update_strip(a, size, stride, first, std::min(first, pivots));
    for (std::size_t j = first; j < std::min(first + lanes, pivots); ++j) {
      double* column = a + j * stride;
      if (!(column[j] > 0)) return false;
      const double scale = 1 / std::sqrt(column[j]);
      for (std::size_t row = first; row < size; row += lanes) lanes_at(column + row) *= scale;
      for (std::size_t next = j + 1; next < first + lanes; ++next) {
        const double factor = column[next];
        for (std::size_t row = first; row < size; row += lanes)
          lanes_at(a + next * stride + row) -= lanes_at(column + row) * factor;
      }
    }
  }
  return true;
}

/// Right-looking Cholesky, in blocks that threads share.
bool eliminate_large(double* a, std::size_t size, std::size_t stride, std::size_t pivots) {
  constexpr std::size_t block = 192;
  const int lda = static_cast<int>(stride);
  const double one = 1;
  const double minus_one = -1;
  for (std::size_t done = 0; done < pivots; done += block) {
    const int k = static_cast<int>(std::min(block, pivots - done));
    const std::size_t rest = size - done - k;
    double* const diagonal = a + done * (stride + 1);
    double* const below = diagonal + k;
    int info = 0;
    dpotrf_("L", &k, diagonal, &lda, &info);
    if (info != 0) return false;
    for_each_range(rest, block, [&](std::size_t first, std::size_t end) {
      const int rows = static_cast<int>(end - first);
      dtrsm_("R", "L", "T", "N", &rows, &k, &one, diagonal, &lda, below + first, &lda);
    });
    for_each_range(rest, block, [&](std::size_t first, std::size_t end) {
      const int columns = static_cast<int>(end - first);
      const int rows = static_cast<int>(rest - end);
      double* const corner = below + k * stride + first * (stride + 1);
      dsyrk_("L", "N", &columns, &k, &minus_one, below + first, &lda, &one, corner, &lda);
      dgemm_("N", "T", &rows, &columns, &k, &minus_one, below + end, &lda, below + first, &lda, &one, corner + columns,
             &lda);
    });
  }
  return true;
}

std::size_t panel_size(std::size_t rows, std::size_t pivots) {
  const std::size_t strips = padded_size(pivots) / lanes;
  return strips * (lanes * rows + tile) - tile * strips * (strips + 1) / 2;
}

AMRC_VECTORISED void pack_panel(const double* a, std::size_t rows, std::size_t stride, std::size_t pivots,
                                double* out) {
  for (std::size_t first = 0; first < pivots; first += lanes) {
    double* diagonal = out;
    for (std::size_t row = first; row < rows; row += lanes)
      for (std::size_t j = first; j < first + lanes; ++j, out += lanes)
        lanes_at(out) = j < pivots ? lanes_at(a + j * stride + row) : Lanes{};
    for (std::size_t c = 0; c < lanes; ++c, diagonal += lanes + 1) *diagonal = first + c < pivots ? 1 / *diagonal : 1;
  }
}

/// Writes a few values past the end of the triangle.
AMRC_VECTORISED void pack_update(const double* a, std::size_t size, std::size_t stride, std::size_t pivots,
                                 double* out) {
  for (std::size_t j = pivots; j < size; out += size - j++)
    for (std::size_t row = j; row < size; row += lanes) lanes_at(out + row - j) = lanes_at(a + j * stride + row);
}

AMRC_VECTORISED void clear_strips(double* a, std::size_t size, std::size_t stride) {
  for (std::size_t first = 0; first < size; first += lanes)
    for (std::size_t row = first; row < stride; row += lanes)
      for (std::size_t j = first; j < first + lanes; ++j) lanes_at(a + j * stride + row) = Lanes{};
}

bool come_in_pairs(std::span<const int> positions) {
  for (std::size_t i = 0; i < positions.size(); i += 2)
    if (i + 1 == positions.size() || positions[i + 1] != positions[i] + 1) return false;
  return true;
}

/// FrontMatrix::add_packed in blocks of 2 x 2, for the two unknowns of each node in a plane.
void add_pairs(double* entries, std::size_t stride, std::span<const int> positions, const double* left) {
  using Pair [[gnu::vector_size(2 * sizeof(double)), gnu::aligned(alignof(double)), gnu::may_alias]] = double;
  const auto add = [&](std::size_t j, std::size_t k, Pair pair) {
    *reinterpret_cast<Pair*>(entries + j * stride + k) += pair;
  };
  for (; !positions.empty(); positions = positions.subspan(2)) {
    const std::size_t own = positions[0];
    const double* right = left + positions.size() - 1;  // the next column, indexed by the same rows
    add(own, own, Pair{left[0], left[1]});
    entries[(own + 1) * (stride + 1)] += right[1];
    for (std::size_t i = 2; i < positions.size(); i += 2)
      if (const std::size_t other = positions[i]; other > own) {
        add(own, other, Pair{left[i], left[i + 1]});
        add(own + 1, other, Pair{right[i], right[i + 1]});
      } else {
        add(other, own, Pair{left[i], right[i]});
        add(other + 1, own, Pair{left[i + 1], right[i + 1]});
      }
    left = right + positions.size();
  }
}

}  // namespace

void FrontMatrix::reset(int size) {
  size_ = size;
  stride_ = padded_size(size_) + lanes;  // the kernel works on two tiles at a time
  entries_.resize(std::max(entries_.size(), stride_ * padded_size(size_)));
  clear_strips(entries_.data(), size_, stride_);
}

void FrontMatrix::add_square(std::span<const int> positions, std::span<const double> matrix) {
  for (std::size_t j = 0; j < positions.size(); ++j) {
    if (positions[j] < 0) continue;
    for (std::size_t i = j; i < positions.size(); ++i) {
      const auto [column, row] = std::minmax(positions[i], positions[j]);
      if (column >= 0) entries_[column * stride_ + row] += matrix[j * positions.size() + i];
    }
  }
}

void FrontMatrix::add_packed(std::span<const int> positions, std::span<const double> lower) {
  const double* value = lower.data();
  double* entries = entries_.data();
  if (come_in_pairs(positions)) return add_pairs(entries, stride_, positions, value);
  for (std::size_t j = 0; j < positions.size(); ++j) {
    const std::size_t own = positions[j];
    for (const std::size_t other : positions.subspan(j))
      entries[std::min(own * stride_ + other, other * stride_ + own)] += *value++;
  }
}

bool FrontMatrix::eliminate(int pivots, std::vector<double>& panel, std::vector<double>& update) {
  const auto count = static_cast<std::size_t>(pivots);
  constexpr std::size_t fits_in_cache = 30'000;
  const auto kernel = count * size_ < fits_in_cache ? eliminate_small : eliminate_large;
  if (!kernel(entries_.data(), size_, stride_, count)) return false;
  panel.resize(panel_size(padded_size(size_), count));
  pack_panel(entries_.data(), padded_size(size_), stride_, count, panel.data());
  update.resize((size_ - count) * (size_ - count + 1) / 2 + lanes);
  pack_update(entries_.data(), size_, stride_, count, update.data());
  update.resize(update.size() - lanes);
  return true;
}

AMRC_VECTORISED void substitute_forward(std::span<const double> panel, std::span<double> values) {
  const double* l = panel.data();
  const double* const end = values.data() + values.size();
  for (double* x = values.data(); l != panel.data() + panel.size(); x += lanes) {
    const double x0 = x[0] * l[0];
    const double x1 = (x[1] - l[1] * x0) * l[5];
    const double x2 = (x[2] - l[2] * x0 - l[6] * x1) * l[10];
    const double x3 = (x[3] - l[3] * x0 - l[7] * x1 - l[11] * x2) * l[15];
    lanes_at(x) = Lanes{x0, x1, x2, x3};
    l += tile;
    for (double* below = x + lanes; below != end; below += lanes, l += tile)
      lanes_at(below) -= (lanes_at(l) * x0 + lanes_at(l + 4) * x1) + (lanes_at(l + 8) * x2 + lanes_at(l + 12) * x3);
  }
}

AMRC_VECTORISED void substitute_backward(std::span<const double> panel, std::size_t pivots, std::span<double> values) {
  const double* l = panel.data() + panel.size();
  for (std::size_t first = padded_size(pivots); first > 0;) {
    first -= lanes;
    Lanes sum[lanes] = {};  // NOLINT(modernize-avoid-c-arrays): std::array would drop the type's attributes
    for (std::size_t row = values.size() - lanes; row > first; row -= lanes) {
      l -= tile;
      for (std::size_t c = 0; c < lanes; ++c) sum[c] += lanes_at(l + c * lanes) * lanes_at(&values[row]);
    }
    l -= tile;
    std::array<double, lanes> rest{};
    for (std::size_t c = 0; c < lanes; ++c)
      rest[c] = values[first + c] - ((sum[c][0] + sum[c][1]) + (sum[c][2] + sum[c][3]));
    const double x3 = rest[3] * l[15];
    const double x2 = (rest[2] - l[11] * x3) * l[10];
    const double x1 = (rest[1] - l[7] * x3 - l[6] * x2) * l[5];
    const double x0 = (rest[0] - l[3] * x3 - l[2] * x2 - l[1] * x1) * l[0];
    lanes_at(&values[first]) = Lanes{x0, x1, x2, x3};
  }
}

AMRC_VECTORISED void add_scaled(std::span<double> y, double factor, std::span<const double> x) {
  for (std::size_t i = 0; i < y.size(); ++i) y[i] += factor * x[i];
}

std::vector<double> least_squares(std::vector<double> matrix, std::vector<double> rhs) {
  const int rows = static_cast<int>(rhs.size());
  const int columns = static_cast<int>(matrix.size()) / rows;
  const int longer = std::max(rows, columns);
  const int work_size = 64 * (longer + 1);
  const int one = 1;
  const double rcond = 1e-13;
  std::vector<int> order(columns, 0);
  std::vector<double> work(work_size);
  int rank = 0;
  int info = 0;
  rhs.resize(longer);
  dgelsy_(&rows, &columns, &one, matrix.data(), &rows, rhs.data(), &longer, order.data(), &rcond, &rank, work.data(),
          &work_size, &info);
  rhs.resize(columns);
  return rhs;
}

}  // namespace amrc
