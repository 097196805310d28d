#pragma once

#include <span>
#include <stdexcept>
#include <vector>

#include "fem/conditions.hpp"
#include "linear/linear_solver.hpp"
#include "physics/cell_weights.hpp"
#include "physics/contact.hpp"

namespace amrc {

struct SingularStiffness : std::runtime_error {
  SingularStiffness();
};

/// The degraded stiffness K(v) of some of a body's cells at small strain, as a linear solver takes it. In dynamics a
/// multiple of their mass is added.
/// Keeps references to the body and to `fixed`.
template <std::size_t Dim>
class Stiffness {
 public:
  /// A cell keeps its matrix until that is wrong by the share `tolerated`, and so do the factors that depend on it.
  Stiffness(const Body<Dim>& body, std::span<const std::uint8_t> fixed, std::vector<int> cells, double tolerated = 0);

  [[nodiscard]] Sparsity sparsity() const;

  /// Factors K(v) with a solver that has analysed the sparsity. False if it is not positive definite.
  [[nodiscard]] bool factor(LinearSolver& solver, std::span<const double> v, double mass_factor,
                            const Contact<Dim>* contact = nullptr);

  /// Adds the forces of the prescribed displacement, the thermal strain and inertia, for this rank's cells.
  void add_loads(const Loading& loading, std::span<const double> thermal_strain, std::span<double> forces) const;

  /// Whether some of this rank's cells have kept an old matrix.
  [[nodiscard]] bool lags() const { return !lagging_.empty(); }

  /// Subtracts what those cells lack, times the free unknowns of a displacement.
  void add_lag(std::span<const double> free_u, std::span<double> forces) const;

 private:
  const Body<Dim>& body_;
  std::span<const std::uint8_t> fixed_;
  double tolerated_;
  std::vector<int> cells_;
  std::vector<int> nodes_;
  std::vector<int> supported_cells_;
  std::vector<int> lagging_;
  std::vector<CellWeights> weights_;
  std::vector<CellWeights> factored_;
  std::vector<std::uint64_t> stamps_;
};

}  // namespace amrc
