#pragma once

#include <memory>
#include <vector>

#include "fem/bearing.hpp"
#include "linear/linear_solver.hpp"

namespace amrc {

/// A linear solver that adds the stiffness of some bearings to their cells' matrices, and passes all else on.
class BearingSolver final : public LinearSolver {
 public:
  /// Keeps a reference.
  explicit BearingSolver(LinearSolver& inner) : inner_(inner) {}
  explicit BearingSolver(std::unique_ptr<LinearSolver> inner) : owned_(std::move(inner)), inner_(*owned_) {}

  /// It keeps a view of the sparsity's cells and nodes.
  void analyse(const Sparsity& sparsity) override;
  /// Sets the bearings for the next factorisations. Those of cells that do not take part are dropped.
  void rest_on(std::span<const Bearing> bearings);
  [[nodiscard]] const std::vector<Bearing>& bearings() const { return bearings_; }

  [[nodiscard]] bool factor(const CellMatrices& matrices) override;
  void start_from(std::span<const double> guess, double offset) override { inner_.start_from(guess, offset); }
  bool solve(std::span<double> values, Accuracy accuracy) override { return inner_.solve(values, accuracy); }

 private:
  [[nodiscard]] int place_of(int cell) const;
  void add_stiffness(const std::vector<Bearing>& bearings, int cell, double sign, std::span<double> matrix) const;
  [[nodiscard]] std::vector<int> changed_places(std::span<const int> of_cells) const;

  std::unique_ptr<LinearSolver> owned_;
  LinearSolver& inner_;
  Sparsity sparsity_;
  std::vector<Bearing> bearings_;  ///< ascending by cell
  std::vector<Bearing> factored_;  ///< those of the last factorisation
};

}  // namespace amrc
