#include "linear/linear_solver.hpp"

#include <algorithm>
#include <numeric>

#include "linear/multifrontal.hpp"
#include "linear/multigrid.hpp"
#include "linear/petsc_solver.hpp"

namespace amrc {

double DenseBlock::add_product(std::span<const double> x, std::span<double> y) const {
  const std::size_t size = unknowns.size();
  std::vector<double> local(size);
  std::vector<double> product(size);
  std::ranges::transform(unknowns, local.begin(), [&](int unknown) { return x[unknown]; });
  const double* column = lower.data();
  for (std::size_t j = 0; j < size; column += size - j++) {
    product[j] += std::transform_reduce(column, column + size - j, &local[j], 0.0);
    add_scaled(std::span(product).subspan(j + 1), local[j], {column + 1, size - j - 1});
    y[unknowns[j]] += product[j];
  }
  return std::transform_reduce(local.begin(), local.end(), product.begin(), 0.0);
}

std::unique_ptr<LinearSolver> make_solver(const Halo& halo, LinearMethod method, const std::string& petsc_options) {
  if (method == LinearMethod::direct) return std::make_unique<Multifrontal>();
  if (method == LinearMethod::multigrid) return make_multigrid(halo);
  return make_petsc_solver(halo, method, petsc_options);
}

}  // namespace amrc
