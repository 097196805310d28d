#include "linear/mumps_solver.hpp"

#include <algorithm>
#include <stdexcept>

#include "linear/petsc.hpp"

namespace amrc {
namespace {

class MumpsSolver final : public LinearSolver {
 public:
  explicit MumpsSolver(const Halo& halo) : halo_(halo) { start_petsc(); }

  void analyse(const Sparsity& sparsity) override {
    if (!sparsity.kept.empty() || !sparsity.additions.empty()) throw std::logic_error("MUMPS is not used to condense");
    block_ = sparsity.block;
    width_ = block_ * sparsity.nodes_per_cell;
    cells_.assign(sparsity.cells.begin(), sparsity.cells.end());
    stamps_.clear();
    factored_ = false;
    const std::vector<std::int64_t> rows = halo_.number(block_, [&](std::size_t i) { return sparsity.fixed[i] == 0; });
    cell_rows_.clear();
    for (const int node : sparsity.nodes)
      for (std::size_t i = 0; i < block_; ++i) cell_rows_.push_back(static_cast<PetscInt>(rows[node * block_ + i]));
    own_unknowns_.clear();
    for (std::size_t i = 0; i < rows.size(); ++i)
      if (rows[i] >= 0 && halo_.owned[i / block_] != 0) own_unknowns_.push_back(i);
    empty_ = halo_.comm.count(own_unknowns_.size()) == 0;
    if (empty_) return;
    create_matrix();
    create_solver();
  }

  bool factor(const CellMatrices& matrices) override {
    const bool same = factored_ && stamps_.size() == cells_.size() && std::ranges::equal(stamps_, matrices.stamps);
    if (empty_ || !halo_.comm.any(!same)) return true;
    stamps_.assign(matrices.stamps.begin(), matrices.stamps.end());
    check(MatZeroEntries(matrix_));
    assemble(matrix_, matrices);
    check(KSPSetOperators(solver_, matrix_, matrix_));
    check(KSPSetUp(solver_));
    PetscInt status = 0;
    PetscInt negative_pivots = 0;
    check(MatMumpsGetInfog(factors_, 1, &status));
    check(MatMumpsGetInfog(factors_, 12, &negative_pivots));
    constexpr PetscInt singular = -10;
    if (status < 0 && status != singular)
      throw std::runtime_error("MUMPS failed with INFOG(1) = " + std::to_string(status) + "; it may lack memory");
    if (status < 0) create_solver();  // PETSc would not try again
    factored_ = status >= 0 && negative_pivots == 0;
    return factored_;
  }

  void solve(std::span<double> values) override {
    std::vector<double> own(own_unknowns_.size());
    for (std::size_t i = 0; i < own.size(); ++i) own[i] = values[own_unknowns_[i]];
    std::ranges::fill(values, 0.0);
    if (empty_) return;
    std::vector<double> solution(own.size());
    check(KSPSolve(solver_, view(own), view(solution)));
    for (std::size_t i = 0; i < own.size(); ++i) values[own_unknowns_[i]] = solution[i];
    halo_.sum(values, block_);
  }

 private:
  [[nodiscard]] MPI_Comm comm() const { return halo_.comm.size() == 1 ? PETSC_COMM_SELF : PETSC_COMM_WORLD; }

  [[nodiscard]] PetscVector view(const std::vector<double>& values) const {
    PetscVector vector;
    check(VecCreateMPIWithArray(comm(), 1, static_cast<PetscInt>(values.size()), PETSC_DECIDE, values.data(),
                                vector.replace()));
    return vector;
  }

  void assemble(Mat target, const CellMatrices& matrices) const {
    std::vector<double> entries(width_ * width_);
    const auto width = static_cast<PetscInt>(width_);
    for (std::size_t c = 0; c < cells_.size(); ++c) {
      matrices.write(cells_[c], entries);
      const PetscInt* rows = &cell_rows_[c * width_];  // PETSc skips the negative ones
      check(MatSetValues(target, width, rows, width, rows, entries.data(), ADD_VALUES));
    }
    check(MatAssemblyBegin(target, MAT_FINAL_ASSEMBLY));
    check(MatAssemblyEnd(target, MAT_FINAL_ASSEMBLY));
  }

  void create_matrix() {
    const auto create = [&](PetscMatrix& target, MatType type) {
      const auto rows = static_cast<PetscInt>(own_unknowns_.size());
      check(MatCreate(comm(), target.replace()));
      check(MatSetSizes(target, rows, rows, PETSC_DETERMINE, PETSC_DETERMINE));
      check(MatSetType(target, type));
    };
    PetscMatrix pattern;
    create(pattern, MATPREALLOCATOR);
    check(MatSetUp(pattern));
    assemble(pattern, {.write = [](int /*cell*/, std::span<double> /*matrix*/) {}});
    create(matrix_, MATAIJ);
    check(MatPreallocatorPreallocate(pattern, PETSC_TRUE, matrix_));
    check(MatSetOption(matrix_, MAT_SPD, PETSC_TRUE));
  }

  void create_solver() {
    PC method = nullptr;
    check(KSPCreate(comm(), solver_.replace()));
    check(KSPSetType(solver_, KSPPREONLY));
    check(KSPSetOperators(solver_, matrix_, matrix_));
    check(KSPGetPC(solver_, &method));
    check(PCSetType(method, PCCHOLESKY));
    check(PCFactorSetMatSolverType(method, MATSOLVERMUMPS));
    check(PCFactorSetUpMatSolverType(method));
    check(PCFactorGetMatrix(method, &factors_));
    // Every remesh pays for an ordering. AMD's is quick, and in 2D as good as PORD's, which wins in 3D.
    constexpr PetscInt amd = 0;
    constexpr PetscInt pord = 4;
    check(MatMumpsSetIcntl(factors_, 7, block_ == 3 ? pord : amd));
    check(MatMumpsSetIcntl(factors_, 13, 1));   // no ScaLAPACK at the root, so that all negative pivots are counted
    check(MatMumpsSetIcntl(factors_, 14, 50));  // per cent of spare workspace
  }

  const Halo& halo_;
  std::size_t block_ = 1;
  std::size_t width_ = 1;
  std::vector<int> cells_;
  std::vector<PetscInt> cell_rows_;
  std::vector<std::size_t> own_unknowns_;
  std::vector<std::uint64_t> stamps_;
  bool empty_ = true;
  bool factored_ = false;
  PetscMatrix matrix_;
  PetscSolver solver_;
  Mat factors_ = nullptr;  ///< owned by the solver
};

}  // namespace

std::unique_ptr<LinearSolver> make_mumps_solver(const Halo& halo) { return std::make_unique<MumpsSolver>(halo); }

}  // namespace amrc
