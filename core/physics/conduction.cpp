#include "physics/conduction.hpp"

#include <fmt/format.h>
#include "parallel/shared_failure.hpp"

namespace amrc {

template <std::size_t Dim>
Conduction<Dim>::Conduction(const Body<Dim>& body, const Conditions<Dim>& conditions, const Heat& heat)
    : body_(body),
      conditions_(conditions),
      heat_(heat),
      terms_(body.cell_count()),
      solver_(make_solver(body.mesh.halo, body.solvers().for_scalar(body.mesh.comm().size()))) {
  std::vector<std::uint8_t> fixed(body.node_count(), 0);
  for (std::size_t index = 0; index < body.problem.boundaries.size(); ++index)
    if (body.problem.boundaries[index].temperature)
      for (const int node : conditions.vertices(index)) fixed[node] = 1;
  const std::vector<int> cells = body.all_cells();

  solver_->analyse({.nodes_per_cell = Dim + 1,
                    .cells = cells,
                    .nodes = body.mesh.cell_nodes(),
                    .codes = body.space.dissection.codes,
                    .order = body.space.dissection.order,
                    .fixed = fixed});
}

template <std::size_t Dim>
void Conduction<Dim>::write(int cell, std::span<double> matrix) const {
  const auto& gradients = body_.geometry[cell].gradients;
  for (std::size_t a = 0; a <= Dim; ++a)
    for (std::size_t b = 0; b <= Dim; ++b)
      matrix[a * (Dim + 1) + b] =
          terms_[cell].conductance * dot(gradients[a], gradients[b]) + (a == b ? terms_[cell].storage[a] : 0);
}

template <std::size_t Dim>
void Conduction<Dim>::add_boundary(std::size_t index, const std::vector<double>& start, double time,
                                   std::vector<double>& heating) {
  const Boundary<Dim>& boundary = body_.problem.boundaries[index];
  for (const auto& [cell, opposite] : conditions_.facets(index)) {
    const Vector<Dim> centre = centroid(at_nodes(body_.mesh.points, facet_of(body_.mesh.cells[cell], opposite)));
    const double area = norm(body_.geometry[cell].facet_vector(opposite, centre[0])) / Dim;
    for (std::size_t a = 0; a <= Dim; ++a) {
      if (a == static_cast<std::size_t>(opposite)) continue;
      const int node = body_.mesh.cells[cell][a];
      const Vector<Dim>& point = body_.mesh.points[node];
      if (boundary.heat_flux) heating[node] += area * (*boundary.heat_flux)(point, time);
      if (!boundary.film_coefficient || !boundary.ambient) continue;
      const double film = (*boundary.film_coefficient)(point, time, start[node]);
      if (film < 0)
        throw InputError({boundary.film_coefficient->where(), fmt::format("is {:g} at T = {:g}", film, start[node]),
                          "Keep it at 0 or above"});
      terms_[cell].storage[a] += area * film;
      heating[node] += area * film * ((*boundary.ambient)(point, time) - start[node]);
    }
  }
}

template <std::size_t Dim>
std::vector<double> Conduction<Dim>::solve(const std::vector<double>& start, double time, double duration) {
  const Mesh<Dim>& mesh = body_.mesh;
  std::vector<double> temperature = start;
  std::vector<double> heating(start.size(), 0);
  on_all_ranks(mesh.comm(), [&] {
    for (std::size_t cell = 0; cell < terms_.size(); ++cell) {
      const ThermalLaw& law = heat_.laws[body_.problem.entry_of[mesh.parents[cell]]];
      const Vector<Dim> centre = centroid(mesh.corners(cell));
      const ThermalPoint at{centre, time, body_.moments(cell, start).of_v()};
      const double volume = body_.geometry[cell].volume;
      terms_[cell].conductance = law.conductivity(at) * volume;
      terms_[cell].storage.fill(law.capacity(at) * volume / ((Dim + 1) * duration));
      const double source = law.source(at) * volume / (Dim + 1);
      for (const int node : mesh.cells[cell]) heating[node] += source;
    }
    for (std::size_t index = 0; index < body_.problem.boundaries.size(); ++index) {
      add_boundary(index, start, time, heating);
      if (const std::optional<Expression>& given = body_.problem.boundaries[index].temperature)
        for (const int node : conditions_.vertices(index)) temperature[node] = (*given)(mesh.points[node], time);
    }
  });

  // The unknown is the change, so that an iterative solver's tolerance applies to that.
  for (std::size_t cell = 0; cell < terms_.size(); ++cell) {
    const CellGeometry<Dim>& geometry = body_.geometry[cell];
    const Vector<Dim> flux = terms_[cell].conductance * geometry.gradient(at_nodes(temperature, mesh.cells[cell]));
    for (std::size_t a = 0; a <= Dim; ++a) heating[mesh.cells[cell][a]] -= dot(flux, geometry.gradients[a]);
  }
  mesh.halo.sum(heating);
  if (!solver_->factor({[this](int cell, std::span<double> matrix) { write(cell, matrix); }}) ||
      !solver_->solve(heating, Accuracy::step))
    throw SharedFailure("the heat equation cannot be solved; check the sizes of the thermal properties");
  for (std::size_t node = 0; node < start.size(); ++node) temperature[node] += heating[node];
  return temperature;
}

template class Conduction<2>;
template class Conduction<3>;

}  // namespace amrc
