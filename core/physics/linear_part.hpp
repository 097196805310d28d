#pragma once

#include <memory>

#include "fem/conditions.hpp"
#include "linear/linear_solver.hpp"

namespace amrc {

/// The balance of some of a body's cells at frozen v, as a linear system for the free unknowns of the displacement.
/// Under a nonlinear law it is the tangent at the displacement that it was factored for, and so holds only near that.
class LinearPart {
 public:
  LinearPart() = default;
  LinearPart(const LinearPart&) = delete;
  LinearPart& operator=(const LinearPart&) = delete;
  virtual ~LinearPart() = default;

  [[nodiscard]] virtual Sparsity sparsity() const = 0;

  /// Factors the matrix with a solver that has analysed the sparsity. Returns false if the matrix is not positive
  /// definite.
  [[nodiscard]] virtual bool factor(LinearSolver& solver, const Loading& loading, const Fields& fields) = 0;

  /// Adds all of the right-hand side but the loading's own forces, for this rank's cells.
  virtual void add_loads(const Loading& loading, std::span<const double> eigenstrain,
                         std::span<double> forces) const = 0;

  /// Whether it still stands for the cells at those fields, so that a step may end with it. Collective.
  [[nodiscard]] virtual bool holds_at(const Loading& loading, const Fields& fields) const = 0;
};

/// Keeps a reference to the body.
template <std::size_t Dim>
std::unique_ptr<LinearPart> make_linear_part(const Body<Dim>& body, std::vector<int> cells);

}  // namespace amrc
