#pragma once

#include <span>
#include <vector>

#include "fem/finite_cell.hpp"
#include "linear/linear_solver.hpp"

namespace amrc {

/// The tangent of some of a body's cells at finite strain, as a linear solver takes it. Each cell keeps its matrix
/// until its state has moved, so that while a crack grows only the factors near it are computed again. Keeps a
/// reference to the body.
template <std::size_t Dim>
class FiniteTangent {
 public:
  FiniteTangent(const Body<Dim>& body, std::vector<int> cells);

  [[nodiscard]] Sparsity sparsity() const { return body_.space.sparsity(pattern_); }

  /// Factors the tangent with a solver that has analysed the sparsity. A cell's matrix may have a relative error of
  /// about `tolerated`. Returns false if the result is not positive definite.
  [[nodiscard]] bool factor(LinearSolver& solver, std::span<const double> u, std::span<const double> degradations,
                            Damping damping, double tolerated);

  /// The same without damping, at each cell's state rounded to about that error. A later tangent, even on another mesh,
  /// then has the very same matrices where little has moved, and the solver keeps their factors.
  [[nodiscard]] bool factor_rounded(LinearSolver& solver, std::span<const double> u,
                                    std::span<const double> degradations, double tolerated);

  /// Subtracts the tangent times a change of the displacement from `forces`, for this rank's cells.
  void subtract(std::span<const double> change, std::span<double> forces) const;

 private:
  struct Point {
    Gradient<Dim> gradient{};
    double degradation = 0;
  };

  [[nodiscard]] double bulk_ratio(int cell) const;
  [[nodiscard]] bool serves(int cell, const Point& now, double tolerated) const;
  void take(std::size_t index, const Point& point);
  [[nodiscard]] bool submit(LinearSolver& solver) const;
  void write(int cell, std::span<double> matrix) const;

  const Body<Dim>& body_;
  CellPattern pattern_;
  std::vector<Point> points_;  ///< at which each cell's matrix is taken
  std::vector<std::uint64_t> stamps_;
  Damping damping_;
};

}  // namespace amrc
