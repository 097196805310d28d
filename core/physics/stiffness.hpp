#pragma once

#include <span>
#include <stdexcept>
#include <vector>

#include "fem/body.hpp"
#include "linear/linear_solver.hpp"

namespace amrc {

std::runtime_error singular_stiffness();

/// The degraded stiffness K(v) of some of a body's cells, as a linear solver takes it.
/// Keeps references to the body and to `fixed`.
template <std::size_t Dim>
class Stiffness {
 public:
  Stiffness(const Body<Dim>& body, std::span<const std::uint8_t> fixed, std::vector<int> cells);

  [[nodiscard]] Sparsity sparsity() const;

  /// Factors K(v) with a solver that has analysed the sparsity. Throws singular_stiffness().
  void factor(LinearSolver& solver, std::span<const double> v);

  /// Subtracts K times the prescribed displacement from `forces`, for this rank's cells.
  void lift(std::span<const double> prescribed, std::span<double> forces) const;

  /// The g of the last factorisation.
  [[nodiscard]] double degradation(std::size_t cell) const { return degradations_[cell]; }

 private:
  const Body<Dim>& body_;
  std::span<const std::uint8_t> fixed_;
  std::vector<int> cells_;
  std::vector<int> nodes_;
  std::vector<int> supported_cells_;
  std::vector<double> degradations_;
  std::vector<std::uint64_t> stamps_;
};

}  // namespace amrc
