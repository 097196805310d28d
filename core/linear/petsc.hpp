#pragma once

#include <petscksp.h>

#include <utility>

namespace amrc {

/// Throws a std::runtime_error with PETSc's message unless `code` is 0.
void check(PetscErrorCode code);

/// Starts PETSc on first use, since a run on one rank may never need it. It ends with MPI. Collective.
void start_petsc();

/// The one owner of a PETSc object.
template <class Handle, PetscErrorCode (*Destroy)(Handle*)>
class PetscOwner {
 public:
  PetscOwner() = default;
  PetscOwner(PetscOwner&& other) noexcept : handle_(std::exchange(other.handle_, nullptr)) {}
  PetscOwner& operator=(PetscOwner&& other) noexcept {
    std::swap(handle_, other.handle_);
    return *this;
  }
  ~PetscOwner() { release(); }

  operator Handle() const { return handle_; }

  /// For a function that creates the object.
  Handle* replace() {
    release();
    return &handle_;
  }

 private:
  void release() {
    if (handle_ != nullptr) static_cast<void>(Destroy(&handle_));
  }

  Handle handle_ = nullptr;
};

using PetscMatrix = PetscOwner<Mat, MatDestroy>;
using PetscVector = PetscOwner<Vec, VecDestroy>;
using PetscSolver = PetscOwner<KSP, KSPDestroy>;

}  // namespace amrc
