#include "linear/petsc_system.hpp"

#include <algorithm>

namespace amrc {

PetscSystem::PetscSystem(const Halo& halo, const Sparsity& sparsity)
    : halo_(halo),
      block_(sparsity.block),
      corners_(sparsity.nodes_per_cell),
      cells_(sparsity.cells.begin(), sparsity.cells.end()),
      nodes_(sparsity.nodes.begin(), sparsity.nodes.end()),
      fixed_(sparsity.fixed.begin(), sparsity.fixed.end()),
      rows_(halo.number(
          [&](std::size_t node) { return std::ranges::min(sparsity.fixed.subspan(node * block_, block_)) == 0; })) {
  for (int node = 0; node < static_cast<int>(rows_.size()); ++node)
    if (rows_[node] >= 0 && halo.owned[node] != 0) own_nodes_.push_back(node);
  if (halo.comm.count(own_nodes_.size()) > 0) create_matrix(sparsity.coordinates);
}

void PetscSystem::create_matrix(std::span<const double> coordinates) {
  const auto own = static_cast<PetscInt>(own_nodes_.size());
  const auto create = [&](MatType type, PetscInt block) {
    PetscMatrix made;
    check(MatCreate(comm(), made.replace()));
    check(MatSetSizes(made, own * block, own * block, PETSC_DETERMINE, PETSC_DETERMINE));
    check(MatSetBlockSize(made, block));
    check(MatSetType(made, type));
    return made;
  };
  // The pattern is found node by node, which takes a ninth of the work and memory in 3D.
  const PetscMatrix pattern = create(MATPREALLOCATOR, 1);
  check(MatSetUp(pattern));
  add_cells(pattern, {.write = [](int /*cell*/, std::span<double> /*matrix*/) {}});
  const PetscMatrix graph = create(MATAIJ, 1);
  check(MatPreallocatorPreallocate(pattern, PETSC_TRUE, graph));
  PetscInt first = 0;
  check(MatGetOwnershipRange(graph, &first, nullptr));
  std::vector<PetscInt> here(own);
  std::vector<PetscInt> elsewhere(own);
  for (PetscInt row = 0; row < own; ++row) {
    PetscInt count = 0;
    const PetscInt* columns = nullptr;
    check(MatGetRow(graph, first + row, &count, &columns, nullptr));
    here[row] = static_cast<PetscInt>(
        std::count_if(columns, columns + count, [&](PetscInt c) { return c >= first && c < first + own; }));
    elsewhere[row] = count - here[row];
    check(MatRestoreRow(graph, first + row, &count, &columns, nullptr));
  }
  matrix_ = create(MATAIJ, static_cast<PetscInt>(block_));
  check(
      MatXAIJSetPreallocation(matrix_, static_cast<PetscInt>(block_), here.data(), elsewhere.data(), nullptr, nullptr));
  check(MatSetOption(matrix_, MAT_SPD, PETSC_TRUE));
  check(MatSetOption(matrix_, MAT_SYMMETRY_ETERNAL, PETSC_TRUE));
  if (!halo_.comm.any(!coordinates.empty())) return;
  PetscOwner<MatNullSpace, MatNullSpaceDestroy> rigid_motions;
  check(MatNullSpaceCreateRigidBody(own_values(coordinates, false), rigid_motions.replace()));
  check(MatSetNearNullSpace(matrix_, rigid_motions));
}

void PetscSystem::add_cells(Mat target, const CellMatrices& matrices) const {
  const std::size_t width = corners_ * block_;
  const auto corners = static_cast<PetscInt>(corners_);
  std::vector<double> entries(width * width);
  std::vector<PetscInt> rows(corners_);
  for (std::size_t c = 0; c < cells_.size(); ++c) {
    matrices.write(cells_[c], entries);
    for (std::size_t i = 0; i < width; ++i) {
      const int node = nodes_[c * corners_ + i / block_];
      rows[i / block_] = static_cast<PetscInt>(rows_[node]);  // PETSc skips the negative ones
      for (std::size_t j = 0; j < width && fixed_[node * block_ + i % block_] != 0; ++j)
        if (j != i) entries[i * width + j] = entries[j * width + i] = 0;
    }
    check(MatSetValuesBlocked(target, corners, rows.data(), corners, rows.data(), entries.data(), ADD_VALUES));
  }
  check(MatAssemblyBegin(target, MAT_FINAL_ASSEMBLY));
  check(MatAssemblyEnd(target, MAT_FINAL_ASSEMBLY));
}

bool PetscSystem::assemble(const CellMatrices& matrices) {
  const bool same = assembled_ && stamps_.size() == cells_.size() && std::ranges::equal(stamps_, matrices.stamps);
  if (!halo_.comm.any(!same)) return false;
  stamps_.assign(matrices.stamps.begin(), matrices.stamps.end());
  if (std::exchange(assembled_, true)) check(MatZeroEntries(matrix_));
  add_cells(matrix_, matrices);
  return true;
}

PetscVector PetscSystem::own_values(std::span<const double> values, bool free_only) const {
  PetscVector vector;
  check(MatCreateVecs(matrix_, vector.replace(), nullptr));
  PetscScalar* entries = nullptr;
  check(VecGetArrayWrite(vector, &entries));
  PetscScalar* next = entries;
  for (const int node : own_nodes_)
    for (std::size_t i = node * block_; i < (node + 1) * block_; ++i)
      *next++ = free_only && fixed_[i] != 0 ? 0 : values[i];
  check(VecRestoreArrayWrite(vector, &entries));
  return vector;
}

PetscVector PetscSystem::to_vector(std::span<const double> values) const { return own_values(values, true); }

void PetscSystem::from_vector(Vec vector, std::span<double> values) const {
  std::ranges::fill(values, 0.0);
  const PetscScalar* entries = nullptr;
  check(VecGetArrayRead(vector, &entries));
  const PetscScalar* next = entries;
  for (const int node : own_nodes_)
    for (std::size_t i = node * block_; i < (node + 1) * block_; ++i, ++next) values[i] = fixed_[i] != 0 ? 0 : *next;
  check(VecRestoreArrayRead(vector, &entries));
  halo_.sum(values, block_);
}

}  // namespace amrc
