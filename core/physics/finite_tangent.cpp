#include "physics/finite_tangent.hpp"

#include <numeric>
#include <utility>

namespace amrc {

template <std::size_t Dim>
FiniteTangent<Dim>::FiniteTangent(const Body<Dim>& body, std::span<const std::uint8_t> fixed)
    : body_(body),
      fixed_(fixed),
      nodes_per_cell_((body.facets ? 2 : 1) * (Dim + 1)),
      points_(body.cell_count()),
      stamps_(body.ids),
      solver_(make_solver(body.u_mesh().halo, body.solvers().for_displacement(body.mesh.comm().size()),
                          body.problem.spec.solver.petsc_options)) {
  const Mesh<Dim>& mesh = body.u_mesh();
  std::vector<int> cells(body.cell_count());
  std::iota(cells.begin(), cells.end(), 0);
  for (const int cell : cells) {
    nodes_.insert(nodes_.end(), mesh.cells[cell].begin(), mesh.cells[cell].end());
    if (body.facets) nodes_.insert(nodes_.end(), body.mesh.cells[cell].begin(), body.mesh.cells[cell].end());
  }
  solver_->analyse({.block = Dim,
                    .nodes_per_cell = nodes_per_cell_,
                    .cells = cells,
                    .nodes = nodes_,
                    .codes = body.mesh.codes,
                    .fixed = fixed,
                    .coordinates = {reinterpret_cast<const double*>(mesh.points.data()), fixed.size()}});
}

template <std::size_t Dim>
bool FiniteTangent<Dim>::serves(std::size_t cell, const Point& now, double tolerated) const {
  const Point& then = points_[cell];
  if (std::abs(now.degradation - then.degradation) > tolerated * now.degradation) return false;
  if (now.degradation <= FiniteCell<Dim>::slack_below) return true;
  // A change of volume acts on the tangent with the bulk modulus.
  const Hyperelasticity& law = body_.material(cell).rubber;
  const Gradient<Dim> change = Gradient<Dim>(now.gradient).add(-1, then.gradient);
  return contract(change, change) * (law.plane_stress ? 1 : 1 + law.lame / law.mu) < tolerated * tolerated;
}

template <std::size_t Dim>
void FiniteTangent<Dim>::write(int cell, std::span<double> matrix) const {
  const Material& material = body_.material(cell);
  std::ranges::fill(matrix, 0.0);
  FiniteCell<Dim>(material, points_[cell].gradient, points_[cell].degradation)
      .write_tangent(body_.u_shape(cell), damping_ * material.rubber.mu, nodes_per_cell_ * Dim, matrix);
  if (body_.facets) Springs<Dim>(body_, cell).add_tangent(matrix);
}

template <std::size_t Dim>
bool FiniteTangent<Dim>::factor(std::span<const double> u, std::span<const double> degradations, double damping,
                                double tolerated) {
  const bool renew_all = std::exchange(damping_, damping) != damping || tolerated == 0;
  for (std::size_t cell = 0; cell < points_.size(); ++cell)
    if (const Point now{body_.gradient(cell, u), degradations[cell]}; renew_all || !serves(cell, now, tolerated)) {
      points_[cell] = now;
      ++stamps_[cell];
    }
  return solver_->factor({[this](int cell, std::span<double> matrix) { write(cell, matrix); }, stamps_});
}

template <std::size_t Dim>
void FiniteTangent<Dim>::lift(std::span<const double> change, std::span<double> forces) const {
  const std::size_t width = nodes_per_cell_ * Dim;
  std::vector<double> matrix(width * width);
  for (int cell = 0; cell < static_cast<int>(points_.size()); ++cell) {
    if (!touches<Dim>(body_.mesh.cells[cell], fixed_)) continue;
    write(cell, matrix);
    const auto unknown = [&](std::size_t i) { return nodes_[cell * nodes_per_cell_ + i / Dim] * Dim + i % Dim; };
    for (std::size_t i = 0; i < width; ++i)
      for (std::size_t j = 0; j < width; ++j) forces[unknown(i)] -= matrix[i * width + j] * change[unknown(j)];
  }
}

template class FiniteTangent<2>;
template class FiniteTangent<3>;

}  // namespace amrc
