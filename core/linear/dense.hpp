#pragma once

#include <span>
#include <vector>

namespace amrc {

/// A symmetric dense matrix under assembly and partial Cholesky factorisation: the workspace for one front.
class FrontMatrix {
 public:
  /// Makes it the zero matrix of that size.
  void reset(int size);

  /// Adds a full square matrix; its rows and columns go to `positions`, or nowhere if that is negative.
  void add_square(std::span<const int> positions, std::span<const double> matrix);

  /// The same for a packed lower triangle, with no negative positions.
  void add_packed(std::span<const int> positions, std::span<const double> lower);

  /// Eliminates the first `pivots` unknowns. Writes their columns of the factor to `panel`, in the layout of the two
  /// substitutions below, and the Schur complement of the others to `update`, packed. False for a pivot <= 0.
  [[nodiscard]] bool eliminate(int pivots, std::vector<double>& panel, std::vector<double>& update);

 private:
  std::vector<double> entries_;  ///< the lower triangle of a column-major matrix
  std::size_t size_ = 0;
  std::size_t stride_ = 0;
};

/// The length that the substitutions need for a front's values; the entries past its size must be 0.
constexpr std::size_t padded_size(std::size_t size) { return (size + 3) / 4 * 4; }

/// values <- L^-1 values, where L is the panel, completed by the identity.
void substitute_forward(std::span<const double> panel, std::span<double> values);

/// values <- L^-T values
void substitute_backward(std::span<const double> panel, std::size_t pivots, std::span<double> values);

/// y += factor * x
void add_scaled(std::span<double> y, double factor, std::span<const double> x);

/// The x of least norm that minimises |A x - b|. A is column-major, with as many rows as b.
std::vector<double> least_squares(std::vector<double> matrix, std::vector<double> rhs);

}  // namespace amrc
