#pragma once

#include "linear/linear_solver.hpp"
#include "linear/petsc.hpp"

namespace amrc {

/// A sum of cell matrices as a distributed PETSc matrix, with a block of rows for each node that has a free unknown.
/// A fixed unknown in such a block is coupled to no other. Every call is collective. Keeps a reference to `halo`.
class PetscSystem {
 public:
  PetscSystem(const Halo& halo, const Sparsity& sparsity);

  /// Whether no rank has a free unknown. Then there is no matrix.
  [[nodiscard]] bool empty() const { return static_cast<Mat>(matrix_) == nullptr; }
  [[nodiscard]] Mat matrix() const { return matrix_; }
  [[nodiscard]] MPI_Comm comm() const { return halo_.comm.size() == 1 ? PETSC_COMM_SELF : PETSC_COMM_WORLD; }

  /// False if the stamps show that nothing has changed.
  bool assemble(const CellMatrices& matrices);

  /// From a nodal array. Fixed unknowns become 0.
  [[nodiscard]] PetscVector to_vector(std::span<const double> values) const;
  void from_vector(Vec vector, std::span<double> values) const;

 private:
  void create_matrix(std::span<const double> coordinates);
  void add_cells(Mat target, const CellMatrices& matrices) const;
  [[nodiscard]] PetscVector own_values(std::span<const double> values, bool free_only) const;

  const Halo& halo_;
  std::size_t block_;
  std::size_t corners_;
  std::vector<int> cells_;
  std::vector<int> nodes_;
  std::vector<std::uint8_t> fixed_;
  std::vector<std::int64_t> rows_;  ///< per node: its block, or -1
  std::vector<int> own_nodes_;      ///< those with rows here
  std::vector<std::uint64_t> stamps_;
  bool assembled_ = false;
  PetscMatrix matrix_;
};

}  // namespace amrc
