#include "linear/linear_solver.hpp"

#include "linear/multifrontal.hpp"
#include "linear/petsc_solver.hpp"

namespace amrc {

std::unique_ptr<LinearSolver> make_solver(const Halo& halo, LinearMethod method, const std::string& petsc_options) {
  if (method == LinearMethod::direct) return std::make_unique<Multifrontal>();
  return make_petsc_solver(halo, method, petsc_options);
}

}  // namespace amrc
