#include "linear/petsc.hpp"

#include <cstdlib>
#include <stdexcept>
#include <string>

#include "parallel/communicator.hpp"

namespace amrc {

void check(PetscErrorCode code) {
  if (code == 0) return;
  const char* kind = nullptr;
  char* detail = nullptr;
  static_cast<void>(PetscErrorMessage(code, &kind, &detail));
  throw std::runtime_error(std::string("PETSc: ") + (kind == nullptr ? "error" : kind) + ": " + detail);
}

void start_petsc() {
  if (PetscInitializeCalled != PETSC_FALSE) return;
  check(PetscOptionsSetValue(nullptr, "-no_signal_handler", nullptr));  // the daemon reports a crash by its signal
  check(PetscOptionsSetValue(nullptr, "-skip_petscrc", nullptr));
  int had_mpi = 0;
  MPI_Initialized(&had_mpi);
  if (had_mpi == 0) setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);  // or MPI starts a helper, and opens a port
  check(PetscInitializeNoArguments());
  const auto stop = [] { static_cast<void>(PetscFinalize()); };
  had_mpi != 0 ? MpiSession::before_end(stop) : static_cast<void>(std::atexit(stop));
}

}  // namespace amrc
