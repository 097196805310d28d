#pragma once

#include <span>
#include <vector>

#include "fem/conditions.hpp"
#include "linear/linear_solver.hpp"
#include "parallel/shared_failure.hpp"
#include "physics/cell_weights.hpp"

namespace amrc {

struct SingularStiffness : SharedFailure {
  SingularStiffness();
};

/// What a nonlinear law adds to the cells' matrices.
struct ExtraMatrices {
  std::function<std::uint64_t(int cell)> stamp{};  ///< a hash of the addition, or 0 if there is none
  std::function<void(int cell, std::span<double> matrix)> add{};
};

/// The degraded stiffness K(v) of some of a body's cells at small strain, as a linear solver takes it. In dynamics a
/// multiple of their mass is added. Keeps a reference to the body.
template <std::size_t Dim>
class Stiffness {
 public:
  /// A cell's matrix may go stale: it is kept, with the factors that depend on it, until its relative error passes
  /// `tolerance`.
  Stiffness(const Body<Dim>& body, std::vector<int> cells, double tolerance = 0);

  [[nodiscard]] Sparsity sparsity() const { return body_.space.sparsity(pattern_); }
  /// Factors K(v) with a solver that has analysed the sparsity. Returns false if it is not positive definite.
  [[nodiscard]] bool factor(LinearSolver& solver, std::span<const double> v, double mass_factor,
                            const ExtraMatrices& extra = {});

  /// The same for a solver that adds up changes of the matrix. Only cells whose v has just changed may stay stale, and
  /// none if it is to be `exact`.
  [[nodiscard]] bool update(LinearSolver& solver, std::span<const double> v, double mass_factor, bool exact);

  /// u . K u for the prescribed displacement alone, over this rank's cells.
  [[nodiscard]] double prescribed_energy(const Loading& loading) const;

  /// Adds the forces of the prescribed displacement, the eigenstrain and inertia, for this rank's cells.
  void add_loads(const Loading& loading, std::span<const double> eigenstrain, std::span<double> forces) const;

  /// Whether some of this rank's cells have a stale matrix.
  [[nodiscard]] bool is_stale() const { return !stale_cells_.empty(); }
  /// Subtracts the error of the stale matrices, times the free unknowns of a displacement, from `forces`.
  void correct_stale_cells(std::span<const double> free_u, std::span<double> forces) const;

 private:
  const Body<Dim>& body_;
  double tolerance_;
  CellPattern pattern_;
  std::vector<int> supported_cells_;
  std::vector<int> stale_cells_;
  std::vector<CellWeights> weights_;
  std::vector<CellWeights> factored_;
  std::vector<std::uint64_t> stamps_;
  std::vector<double> last_v_;  ///< of `update`
  double last_mass_factor_ = 0;
};

}  // namespace amrc
