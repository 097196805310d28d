#pragma once

#include <span>
#include <stdexcept>
#include <vector>

#include "fem/conditions.hpp"
#include "linear/linear_solver.hpp"
#include "physics/contact.hpp"

namespace amrc {

std::runtime_error singular_stiffness();

/// The degraded stiffness K(v) of some of a body's cells at small strain, as a linear solver takes it. In dynamics a
/// multiple of their mass is added.
/// Keeps references to the body and to `fixed`.
template <std::size_t Dim>
class Stiffness {
 public:
  Stiffness(const Body<Dim>& body, std::span<const std::uint8_t> fixed, std::vector<int> cells);

  [[nodiscard]] Sparsity sparsity() const;

  /// Factors K(v) with a solver that has analysed the sparsity. Throws singular_stiffness().
  void factor(LinearSolver& solver, std::span<const double> v, double mass_factor,
              const Contact<Dim>* contact = nullptr);

  /// Adds the forces of the prescribed displacement, the thermal strain and inertia, for this rank's cells.
  void add_loads(const Loading& loading, std::span<const double> thermal_strain, std::span<double> forces) const;

 private:
  const Body<Dim>& body_;
  std::span<const std::uint8_t> fixed_;
  std::vector<int> cells_;
  std::vector<int> nodes_;
  std::vector<int> supported_cells_;
  std::vector<double> degradations_;
  std::vector<double> masses_;  ///< times their factor; empty in statics
  std::vector<std::uint64_t> stamps_;
};

}  // namespace amrc
