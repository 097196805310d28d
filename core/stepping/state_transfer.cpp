#include "stepping/state_transfer.hpp"

#include "adapt/transfer.hpp"
#include "mesh/migration.hpp"
#include "mesh/neighbourhood.hpp"
#include "mesh/surroundings.hpp"
#include "physics/phase_field.hpp"
#include "problem/seeds.hpp"

namespace amrc {
namespace {

template <std::size_t Dim>
void sever(State<Dim>& state, const std::vector<std::uint8_t>& nodes) {
  std::vector<double>& previous_v = state.fields[field::previous_v];
  for (std::size_t node = 0; node < nodes.size(); ++node)
    if (nodes[node] != 0) state.fields.v()[node] = previous_v[node] = 0;
}

/// Severing leaves a step in v. Left to the sweeps, its decay would be counted as a loss of fracture energy.
template <std::size_t Dim>
void smooth_around(State<Dim>& state, const std::vector<std::uint8_t>& severed, const Fields& loaded_by) {
  const Body<Dim>& body = state.body();
  std::vector<Vector<Dim>> points;
  for (std::size_t node = 0; node < severed.size(); ++node)
    if (severed[node] != 0) points.push_back(body.mesh.points[node]);
  if (!body.can_crack() || !body.mesh.comm().any(!points.empty())) return;
  const double reach = body.profile.half_width * body.length;
  const Neighbourhood<Dim> near(
      Surroundings<Dim>(body.problem.base, body.mesh.partition, body.mesh.comm(), reach).gather(points));
  std::vector<double>& v = state.fields.v();
  Bounds limits = state.conditions().bounds(state.time, state.fields[field::previous_v]);
  limits.clip(v);
  for (std::size_t node = 0; node < severed.size(); ++node)
    if (!near.reaches(body.mesh.points[node], reach)) limits.lower[node] = limits.upper[node] = v[node];
  PhaseField<Dim> phase_field(body);
  phase_field.load(loaded_by);
  phase_field.solve(limits, body.problem.spec.solver.tolerance, v);  // the sweeps finish what it may leave
}

}  // namespace

/// As in the wake of a crack that has grown, each cell that an initial crack breaks gets v = 0 at all its nodes. So
/// do the seeds of a sharp notch.
template <std::size_t Dim>
State<Dim> initial_state(const Problem<Dim>& problem, const Processes<Dim>& processes, Mesh<Dim> mesh) {
  std::vector<std::uint8_t> severed =
      problem.spec.model.seed_tips ? find_seeds(problem, mesh) : std::vector<std::uint8_t>(mesh.points.size(), 0);
  std::vector<std::uint8_t> coarsened(problem.base.cells.size(), 0);
  for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell) {
    if (!problem.cracks.breaking(mesh.corners(cell))) continue;
    for (const int node : mesh.cells[cell]) severed[node] = 1;
    coarsened[mesh.parents[cell]] = 1;
  }
  mesh.halo.unite(severed);

  State<Dim> state{std::make_shared<Discretisation<Dim>>(problem, std::move(mesh), std::move(coarsened))};
  state.fields = {Dim, std::vector<double>(state.body().space.size(), 0), std::vector<double>(severed.size(), 1)};
  state.fields.add({&field::previous_v, 1, state.fields.v()});
  state.fields.unknowns.assign(problem.unknown_count, 0);
  sever(state, severed);
  for (const auto& process : processes) process->initialise(state);
  for (const auto& process : processes) process->derive_fields(state);
  if ((problem.cracks.pieces.empty() && problem.cracks.tips.empty()) || !state.body().can_crack()) return state;

  Fields unloaded = state.fields;  // with an eigenstrain, a body that is not yet displaced would be under stress
  if (unloaded.has(field::eigenstrain)) unloaded.remove(field::eigenstrain);
  smooth_around(state, severed, unloaded);
  for (const auto& process : processes) process->after_initial_cracks(state);
  state.energy_offset = -state.fracture_energy();
  return state;
}

template <std::size_t Dim>
State<Dim> state_on(const State<Dim>& like, const Processes<Dim>& processes, Mesh<Dim> mesh,
                    std::vector<std::uint8_t> coarsened, Fields portable) {
  State<Dim> state{.discretisation = std::make_shared<Discretisation<Dim>>(like.body().problem, std::move(mesh),
                                                                           std::move(coarsened)),
                   .time = like.time,
                   .skipped_time = like.skipped_time,
                   .energy_offset = like.energy_offset,
                   .scalars = like.scalars};
  for (const Field& field : like.fields) state.fields.add({field.spec, field.components});
  state.fields.unknowns = like.fields.unknowns;
  state.body().space.from_portable(std::move(portable), state.fields);
  for (const auto& process : processes) process->derive_fields(state);
  return state;
}

template <std::size_t Dim>
State<Dim> transfer_state(State<Dim> state, const Processes<Dim>& processes, Mesh<Dim> mesh,
                          const std::vector<std::uint8_t>& broken_cells) {
  const Body<Dim>& old = state.body();
  expects(broken_cells.size() == old.cell_count() && mesh.partition.first == old.mesh.partition.first);
  for (const auto& process : processes) process->before_remesh(state);
  const Transfer<Dim> transfer(old.mesh, mesh);
  std::vector<std::uint8_t> coarsened = state.discretisation->coarsened;
  for (const Family& family : transfer.families())
    for (std::size_t cell = family.old_first; cell < family.old_end && family.shrank(); ++cell)
      if (old.moments(cell, state.fields.v()).of_v() < 1) {
        coarsened[old.mesh.parents[cell]] = 1;
        break;
      }

  const std::vector<std::uint8_t> severed = transfer.severed_nodes(broken_cells);

  Fields carried = old.space.to_portable(state.fields);
  for (Field& field : carried)
    field.values = field.spec->carry == Carry::interpolate ? transfer(field.values, field.components)
                   : field.spec->carry == Carry::average
                       ? transfer.average(field.values, field.components)
                       : transfer.keep_unchanged(field.values, field.components / (Dim + 1));
  const double energy = state.fracture_energy();
  state = state_on(state, processes, std::move(mesh), std::move(coarsened), std::move(carried));
  for (const auto& process : processes) process->after_transfer(state);
  sever(state, severed);
  smooth_around(state, severed, state.fields);
  for (const auto& process : processes) process->after_remesh(state, severed);
  state.energy_offset += energy - state.fracture_energy();
  return state;
}

template <std::size_t Dim>
State<Dim> migrate_state(const State<Dim>& state, const Processes<Dim>& processes, Mesh<Dim> mesh) {
  const Body<Dim>& old = state.body();
  Fields carried = old.space.to_portable(state.fields);
  for (Field& field : carried)
    field.values = field.spec->site == Site::node ? migrate(old.mesh, mesh, field.values, field.components)
                                                  : migrate_cells(old.mesh, mesh, field.values, field.components);
  std::vector<std::uint8_t> coarsened = state.discretisation->coarsened;
  mesh.comm().unite(coarsened);
  return state_on(state, processes, std::move(mesh), std::move(coarsened), std::move(carried));
}

template State<2> initial_state(const Problem<2>&, const Processes<2>&, Mesh<2>);
template State<3> initial_state(const Problem<3>&, const Processes<3>&, Mesh<3>);
template State<2> state_on(const State<2>&, const Processes<2>&, Mesh<2>, std::vector<std::uint8_t>, Fields);
template State<3> state_on(const State<3>&, const Processes<3>&, Mesh<3>, std::vector<std::uint8_t>, Fields);
template State<2> transfer_state(State<2>, const Processes<2>&, Mesh<2>, const std::vector<std::uint8_t>&);
template State<3> transfer_state(State<3>, const Processes<3>&, Mesh<3>, const std::vector<std::uint8_t>&);
template State<2> migrate_state(const State<2>&, const Processes<2>&, Mesh<2>);
template State<3> migrate_state(const State<3>&, const Processes<3>&, Mesh<3>);

}  // namespace amrc
