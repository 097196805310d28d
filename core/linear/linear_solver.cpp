#include "linear/linear_solver.hpp"

#include "linear/multifrontal.hpp"
#include "linear/mumps_solver.hpp"

namespace amrc {

std::unique_ptr<LinearSolver> make_direct_solver(const Halo& halo) {
  if (halo.comm.size() == 1) return std::make_unique<Multifrontal>();
  return make_mumps_solver(halo);
}

}  // namespace amrc
