#include "stepping/state.hpp"

#include "adapt/neighbourhood.hpp"
#include "adapt/transfer.hpp"
#include "fem/integrals.hpp"
#include "mesh/migration.hpp"

namespace amrc {

template <std::size_t Dim>
Stage<Dim>::Stage(const Problem<Dim>& problem, Mesh<Dim> mesh, std::vector<std::uint8_t> coarsened_cells)
    : body(problem, std::move(mesh)), conditions(body), coarsened(std::move(coarsened_cells)), wake(body.cell_count()) {
  for (std::size_t cell = 0; cell < wake.size(); ++cell)
    wake[cell] = coarsened[body.mesh.parents[cell]] != 0 && body.is_coarse(cell);
}

template <std::size_t Dim>
State<Dim>::State(const Problem<Dim>& problem, Mesh<Dim> mesh)
    : stage(
          std::make_shared<Stage<Dim>>(problem, std::move(mesh), std::vector<std::uint8_t>(problem.levels.size(), 0))),
      fields{std::vector<double>(stage->body.node_count() * Dim, 0), std::vector<double>(stage->body.node_count(), 1)},
      previous_v(fields.v) {}

template <std::size_t Dim>
void State<Dim>::move_to(Mesh<Dim> mesh, const std::vector<std::uint8_t>& broken_cells, double time) {
  const double energy = fracture_energy();
  const Transfer<Dim> transfer(stage->body.mesh, mesh);
  std::vector<int> damaged;
  for (const Family& family : transfer.families())
    for (std::size_t cell = family.old_first; cell < family.old_end && family.shrank(); ++cell)
      if (stage->body.moments(cell, fields.v).of_v() < 1) {
        damaged.push_back(stage->body.mesh.parents[cell]);
        break;
      }
  std::vector<std::uint8_t> coarsened = stage->coarsened;
  for (const int parent : mesh.comm().all_gather(damaged)) coarsened[parent] = 1;

  const std::vector<std::uint8_t> severed = transfer.severed_nodes(broken_cells);
  fields = {transfer(fields.u, Dim), transfer(fields.v)};
  previous_v = transfer(previous_v);
  for (std::size_t node = 0; node < severed.size(); ++node)
    if (severed[node] != 0) fields.v[node] = previous_v[node] = 0;
  stage = std::make_shared<Stage<Dim>>(stage->body.problem, std::move(mesh), std::move(coarsened));
  smooth_around(severed, time);
  energy_offset += energy - fracture_energy();
}

template <std::size_t Dim>
void State<Dim>::migrate_to(Mesh<Dim> mesh) {
  const Mesh<Dim>& old = stage->body.mesh;
  fields = {migrate(old, mesh, fields.u, Dim), migrate(old, mesh, fields.v)};
  previous_v = migrate(old, mesh, previous_v);
  stage = std::make_shared<Stage<Dim>>(stage->body.problem, std::move(mesh), stage->coarsened);
}

/// Severing leaves a step in v. Left to the sweeps, its decay would be counted as a loss of fracture energy.
template <std::size_t Dim>
void State<Dim>::smooth_around(const std::vector<std::uint8_t>& severed, double time) {
  const Body<Dim>& body = stage->body;
  std::vector<Vector<Dim>> points;
  for (std::size_t node = 0; node < severed.size(); ++node)
    if (severed[node] != 0) points.push_back(body.mesh.points[node]);
  points = body.mesh.comm().all_gather(points);
  if (points.empty()) return;
  const Neighbourhood<Dim> near(std::move(points));
  Bounds limits = stage->conditions.bounds(time, previous_v);
  limits.clip(fields.v);
  for (std::size_t node = 0; node < severed.size(); ++node)
    if (!near.reaches(body.mesh.points[node], profile_width * body.model().length.value))
      limits.lower[node] = limits.upper[node] = fields.v[node];
  PhaseField<Dim> phase_field(body);
  phase_field.load(fields.u);
  phase_field.solve(limits, body.problem.spec.solver.tolerance, fields.v);  // the sweeps finish what it may leave
}

template <std::size_t Dim>
double State<Dim>::fracture_energy() const {
  return energy_offset + amrc::fracture_energy(stage->body, fields.v, stage->wake);
}

template struct Stage<2>;
template struct Stage<3>;
template struct State<2>;
template struct State<3>;

}  // namespace amrc
