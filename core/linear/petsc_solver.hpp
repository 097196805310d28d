#pragma once

#include "linear/linear_solver.hpp"

namespace amrc {

/// MUMPS's Cholesky factorisation, or preconditioned conjugate gradients, on any number of ranks. `options` are
/// PETSc's, and override our settings. Keeps a reference to `halo`.
std::unique_ptr<LinearSolver> make_petsc_solver(const Halo& halo, LinearMethod method, const std::string& options);

}  // namespace amrc
