#pragma once

#include "linear/linear_solver.hpp"

namespace amrc {

/// MUMPS's distributed Cholesky factorisation, through PETSc. Needs an MpiSession, and keeps a reference to `halo`.
std::unique_ptr<LinearSolver> make_mumps_solver(const Halo& halo);

}  // namespace amrc
