#include "linear/petsc_solver.hpp"

#include <algorithm>
#include <stdexcept>

#include "linear/petsc_system.hpp"

namespace amrc {
namespace {

std::string default_options(LinearMethod method, std::size_t block) {
  const std::string iterate = "-ksp_type cg -ksp_norm_type natural ";  // the energy of the error, whatever the units
  switch (method) {
    // The threshold keeps aggregates from reaching across an open crack. On bisected meshes the coarse levels get dense
    // unless they coarsen fast, and a crack makes PETSc underestimate the smoother's spectrum.
    case LinearMethod::gamg:
      return iterate +
             "-pc_type gamg -pc_gamg_threshold 0.002 -pc_gamg_aggressive_coarsening 3 -pc_gamg_coarse_eq_limit 1000 "
             "-pc_gamg_reuse_interpolation false -pc_gamg_use_sa_esteig false -mg_levels_pc_type jacobi "
             "-mg_levels_ksp_max_it 2 -mg_levels_ksp_chebyshev_esteig 0,0.1,0,1.4";
    case LinearMethod::boomeramg:
      return iterate +
             "-pc_type hypre -pc_hypre_type boomeramg -pc_hypre_boomeramg_strong_threshold 0.5 "
             "-pc_hypre_boomeramg_coarsen_type HMIS -pc_hypre_boomeramg_interp_type ext+i -pc_hypre_boomeramg_P_max 4";
    // Every remesh pays for an ordering: AMD (0) is quick, and PORD (4) repays its time in 3D. Without ScaLAPACK at the
    // root (13), all negative pivots are counted. The workspace has 50 % to spare (14).
    default:
      return std::string(
                 "-ksp_type preonly -pc_type cholesky -pc_factor_mat_solver_type mumps -mat_mumps_icntl_13 1 "
                 "-mat_mumps_icntl_14 50 -mat_mumps_icntl_7 ") +
             (block == 3 ? "4" : "0");
  }
}

/// Enters options into PETSc's table, each with `prefix` before its name.
void insert_options(const std::string& prefix, const std::string& options) {
  check(PetscOptionsPrefixPush(nullptr, prefix.c_str()));
  check(PetscOptionsInsertString(nullptr, options.c_str()));
  check(PetscOptionsPrefixPop(nullptr));
}

class KrylovOrMumps final : public LinearSolver {
 public:
  KrylovOrMumps(const Halo& halo, LinearMethod method, std::string options)
      : halo_(halo), method_(method), options_(std::move(options)) {
    start_petsc();
  }

  void analyse(const Sparsity& sparsity) override {
    if (!sparsity.kept.empty() || !sparsity.additions.empty()) throw std::logic_error("PETSc is not used to condense");
    solver_ = {};
    guess_ = {};
    system_ = std::make_unique<PetscSystem>(halo_, sparsity);
    block_ = sparsity.block;
  }

  bool factor(const CellMatrices& matrices) override {
    if (system_->empty() || (!system_->assemble(matrices) && solver_ != nullptr)) return true;
    // A multigrid hierarchy costs as much as a solve, and serves for as long as the crack has not moved far.
    const bool multigrid = method_ == LinearMethod::gamg || method_ == LinearMethod::boomeramg;
    const bool serves = solver_ != nullptr && fresh_iterations_ > 0 && last_iterations_ <= 1.5 * fresh_iterations_;
    fresh_ = !multigrid || !serves || distrust_ > 0;
    distrust_ = std::max(distrust_ - 1, 0);
    if (set_up()) return true;
    solver_ = {};  // PETSc would not try again
    return false;
  }

  bool solve(std::span<double> values, Accuracy accuracy) override {
    if (system_->empty()) {
      std::ranges::fill(values, 0.0);
      return true;
    }
    const PetscVector rhs = system_->to_vector(values);
    PetscVector solution;
    check(VecDuplicate(rhs, solution.replace()));
    bool solved = iterate(rhs, accuracy, solution);
    if (!solved && !fresh_) {
      fresh_ = true;
      distrust_ = 4;  // a crack is running, and the next few would fail as well
      solved = set_up() && iterate(rhs, accuracy, solution);
    }
    system_->from_vector(solution, values);
    if (solved && accuracy == Accuracy::full) guess_ = std::move(solution);
    return solved;
  }

 private:
  void create_solver() {
    const std::string prefix = "s" + std::to_string(block_) + std::to_string(static_cast<int>(method_)) + '_';
    insert_options(prefix, default_options(method_, block_) + ' ' + options_);
    check(KSPCreate(system_->comm(), solver_.replace()));
    check(KSPSetOptionsPrefix(solver_, prefix.c_str()));
    check(KSPSetOperators(solver_, system_->matrix(), system_->matrix()));
    check(KSPSetTolerances(solver_, 1e-5, 0, PETSC_DEFAULT, 2000));
    check(KSPSetFromOptions(solver_));
    check(KSPGetTolerances(solver_, &reduction_, nullptr, nullptr, &most_iterations_));
  }

  /// False if the matrix is found not to be positive definite.
  bool set_up() {
    if (solver_ == nullptr || (fresh_ && method_ == LinearMethod::gamg))
      create_solver();  // GAMG would keep old estimates
    if (fresh_) fresh_iterations_ = 0;
    check(KSPSetReusePreconditioner(solver_, fresh_ ? PETSC_FALSE : PETSC_TRUE));
    check(KSPSetUp(solver_));
    PC method = nullptr;
    PCFailedReason failure = PC_NOERROR;
    PetscBool is_cholesky = PETSC_FALSE;
    check(KSPGetPC(solver_, &method));
    check(PCGetFailedReason(method, &failure));
    if (failure == PC_FACTOR_OUTMEMORY) throw std::bad_alloc();
    check(PetscObjectTypeCompare(reinterpret_cast<PetscObject>(method), PCCHOLESKY, &is_cholesky));
    PetscInt negative_pivots = 0;
    if (Mat factors = nullptr; is_cholesky == PETSC_TRUE && failure == PC_NOERROR && method_ == LinearMethod::mumps) {
      check(PCFactorGetMatrix(method, &factors));
      check(MatMumpsGetInfog(factors, 12, &negative_pivots));
    }
    return !halo_.comm.any(failure != PC_NOERROR || negative_pivots > 0);
  }

  /// A full solve finds the change from the last one, to a share of that change: sweeps get more exact as they
  /// converge.
  bool iterate(Vec rhs, Accuracy accuracy, Vec solution) {
    const bool warm = accuracy == Accuracy::full && guess_ != nullptr && method_ != LinearMethod::mumps;
    PetscVector left;
    check(VecDuplicate(rhs, left.replace()));
    if (warm) check(MatMult(system_->matrix(), guess_, left));
    check(VecAYPX(left, -1, rhs));
    double reduction = accuracy == Accuracy::rough ? 1e-3 : reduction_;
    if (accuracy == Accuracy::full && !warm) reduction *= 1e-3;
    // An old preconditioner gets a short time to prove itself.
    check(
        KSPSetTolerances(solver_, reduction, 0, PETSC_DEFAULT, fresh_ ? most_iterations_ : 2 * fresh_iterations_ + 5));
    check(KSPSolve(solver_, left, solution));
    if (warm) check(VecAXPY(solution, 1, guess_));
    KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
    check(KSPGetConvergedReason(solver_, &reason));
    if (accuracy == Accuracy::full) {
      check(KSPGetIterationNumber(solver_, &last_iterations_));
      if (fresh_iterations_ == 0) fresh_iterations_ = last_iterations_;
    }
    return reason > 0;
  }

  const Halo& halo_;
  LinearMethod method_;
  std::string options_;
  std::size_t block_ = 1;
  std::unique_ptr<PetscSystem> system_;
  PetscSolver solver_;
  PetscVector guess_;
  double reduction_ = 0;
  PetscInt most_iterations_ = 0;
  bool fresh_ = true;              ///< whether the preconditioner is that of the current matrix
  PetscInt fresh_iterations_ = 0;  ///< of the first full solve with it
  PetscInt last_iterations_ = 0;
  int distrust_ = 0;  ///< how many more matrices get a new preconditioner in any case
};

}  // namespace

std::unique_ptr<LinearSolver> make_petsc_solver(const Halo& halo, LinearMethod method, const std::string& options) {
  return std::make_unique<KrylovOrMumps>(halo, method, options);
}

}  // namespace amrc
