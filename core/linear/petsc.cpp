#include "linear/petsc.hpp"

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
  check(PetscInitializeNoArguments());
  MpiSession::before_end([] { static_cast<void>(PetscFinalize()); });
}

}  // namespace amrc
