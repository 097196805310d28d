#include "stepping/constrained_cells.hpp"

#include "fem/gauge.hpp"

namespace amrc {

template <std::size_t Dim>
std::vector<int> constrained_cells(const State<Dim>& state, double margin) {
  const Body<Dim>& body = state.body();
  const Problem<Dim>& problem = body.problem;
  if (!problem.is_constrained()) return {};
  std::vector<int> cells;
  if (problem.gauge_target) cells = gauge_weights(body, problem.gauges[problem.spec.control->gauge]).cells;
  std::vector<std::uint8_t> moving(body.space.size(), 0);
  for (std::size_t index = 0; index < problem.boundaries.size(); ++index) {
    const Boundary<Dim>& boundary = problem.boundaries[index];
    if (boundary.tool)
      for (const Seat<Dim>* seat :
           state.conditions().seats().near(*boundary.tool, state.instant(), state.fields.u(), margin))
        cells.push_back(seat->cell);
    if (boundary.rigid && std::ranges::count(boundary.rigid->is_free, true) > 0)
      for (const int node : body.space.boundary_nodes[index]) moving[node * Dim] = 1;
  }
  const std::span<const double> wet = state.fields.view(field::fluid);
  for (int cell = 0; cell < std::ssize(body.mesh.cells); ++cell)
    if (touches<Dim>(body.mesh.cells[cell], moving) ||
        (!wet.empty() && wet[cell] > 0 && body.moments(cell, state.fields.v()).of_v() < 1))
      cells.push_back(cell);
  return cells;
}

template std::vector<int> constrained_cells(const State<2>&, double);
template std::vector<int> constrained_cells(const State<3>&, double);

}  // namespace amrc
