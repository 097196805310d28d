#include "stepping/state.hpp"

#include "adapt/neighbourhood.hpp"
#include "adapt/transfer.hpp"
#include "fem/integrals.hpp"
#include "mesh/migration.hpp"
#include "physics/conduction.hpp"
#include "problem/time_grid.hpp"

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
      fields{std::vector<double>(stage->conditions.fixed().size(), 0),
             std::vector<double>(stage->body.node_count(), 1)},
      previous_v(fields.v) {
  if (problem.spec.model.dynamic) start_motion();
  if (problem.heat)
    for (const Vector<Dim>& point : stage->body.mesh.points)
      previous_temperature.push_back(problem.heat->initial(point));
  temperature = previous_temperature;
  for_each_array(*this, [&](const char* /*name*/, std::vector<double>& values, std::size_t block) {
    if (values.empty()) values.resize(stage->body.node_count() * block, 0);
  });
  problem.cracks.pieces.empty() ? update_cells() : cut_cracks();
}

/// As in the wake of a crack that has grown, each cell that it passes through gets v = 0 at all its nodes.
template <std::size_t Dim>
void State<Dim>::cut_cracks() {
  const Body<Dim>& body = stage->body;
  std::vector<const CrackPiece<Dim>*> cutting(body.cell_count(), nullptr);
  std::vector<std::uint8_t> severed(body.node_count(), 0);
  std::vector<int> parents;
  for (std::size_t cell = 0; cell < cutting.size(); ++cell) {
    for (const CrackPiece<Dim>& piece : body.problem.cracks.pieces)
      if (piece.breaks(body.mesh.corners(cell))) cutting[cell] = &piece;
    if (!cutting[cell]) continue;
    for (const int node : body.mesh.cells[cell]) severed[node] = 1;
    parents.push_back(body.mesh.parents[cell]);
  }
  body.mesh.halo.unite(severed);
  for (std::size_t node = 0; node < severed.size(); ++node)
    if (severed[node] != 0) fields.v[node] = previous_v[node] = 0;
  if (body.model().unilateral()) orientation.draw(body, cutting);
  std::vector<std::uint8_t> coarsened = stage->coarsened;
  for (const int parent : body.mesh.comm().all_gather(parents)) coarsened[parent] = 1;
  assign(body.mesh, std::move(coarsened), arrays());
  if (stage->body.model().fracture == Fracture::none) return;
  smooth_around(severed);
  if (stage->body.model().unilateral()) orientation.record(stage->body, fields.v);
  update_cells();
  energy_offset = -fracture_energy();
  length_offset = amrc::crack_length(stage->body, fields.v, {}) - crack_length();
}

template <std::size_t Dim>
void State<Dim>::update_cells() {
  const Body<Dim>& body = stage->body;
  heat_to(temperature);
  if (body.model().unilateral()) fields.normals = orientation.normals(body, fields.v);
  if (body.model().fatigue) fields.toughness = fatigue.toughness(body);
}

template <std::size_t Dim>
double State<Dim>::age() {
  const Body<Dim>& body = stage->body;
  previous_temperature = temperature;
  if (!body.model().unilateral() && !body.model().fatigue) return 0;
  const double jump = body.model().fatigue ? fatigue.accumulate(body, fields, time) : 0;
  if (body.model().unilateral()) orientation.record(body, fields.v);
  update_cells();
  return jump;
}

/// A support starts at the speed of its prescribed motion. From rest, it would overshoot that in every other step.
template <std::size_t Dim>
void State<Dim>::start_motion() {
  const Body<Dim>& body = stage->body;
  const double instant = 1e-3 * TimeGrid(body.problem.spec.time, body.problem.spec.parameters).after(0);
  const std::vector<double> early = stage->conditions.loading(instant).displacement;
  const std::vector<double> later = stage->conditions.loading(2 * instant).displacement;
  motion = {fields.u, fields.u, fields.u};
  for (std::size_t node = 0; node < body.node_count(); ++node)
    std::ranges::copy(evaluate(body.problem.initial_velocity, body.mesh.points[node], 0), &motion.velocity[node * Dim]);
  for (std::size_t i = 0; i < early.size(); ++i)
    if (stage->conditions.fixed()[i] != 0) motion.velocity[i] = (later[i] - early[i]) / instant;
}

template <std::size_t Dim>
void State<Dim>::heat_to(std::vector<double> values) {
  temperature = std::move(values);
  if (const std::optional<Heat>& heat = stage->body.problem.heat)
    fields.thermal_strain = Conduction<Dim>::thermal_strain(stage->body, *heat, temperature, time);
}

template <std::size_t Dim>
template <class Self, class Visit>
void State<Dim>::for_each_array(Self& self, const Visit& visit) {
  visit("u", self.fields.u, Dim);
  visit("v", self.fields.v, 1);
  visit("previous_v", self.previous_v, 1);
  if (self.stage->body.model().heat) {
    visit("temperature", self.temperature, 1);
    visit("previous_temperature", self.previous_temperature, 1);
  }
  if (self.stage->body.model().dynamic) {
    visit("previous_u", self.motion.u, Dim);
    visit("velocity", self.motion.velocity, Dim);
    visit("acceleration", self.motion.acceleration, Dim);
  }
  if (self.stage->body.model().unilateral()) visit("orientation", self.orientation.tensors, Dim * Dim);
  if (self.stage->body.model().fatigue) {
    visit("fatigue_history", self.fatigue.history, 1);
    visit("fatigue_energy", self.fatigue.energy, 1);
    visit("fatigue_gain", self.fatigue.gain, 1);
    visit("fatigue_last_gain", self.fatigue.last_gain, 1);
  }
}

template <std::size_t Dim>
typename State<Dim>::Arrays State<Dim>::arrays() const {
  Arrays all;
  for_each_array(*this, [&](const char* name, const std::vector<double>& values, std::size_t block) {
    all.nodal[name] = {values, block};
  });
  if (stage->body.facets) all.facet_offsets = stage->body.facets->take_offsets(stage->body.mesh, all.nodal["u"].first);
  return all;
}

template <std::size_t Dim>
void State<Dim>::assign(Mesh<Dim> mesh, std::vector<std::uint8_t> coarsened, Arrays given) {
  stage = std::make_shared<Stage<Dim>>(stage->body.problem, std::move(mesh), std::move(coarsened));
  for_each_array(*this, [&](const char* name, std::vector<double>& values, std::size_t /*block*/) {
    values = std::move(given.nodal.at(name).first);
  });
  if (stage->body.facets) stage->body.facets->add_offsets(stage->body.mesh, given.facet_offsets, fields.u);
  update_cells();
}

template <std::size_t Dim>
void State<Dim>::move_to(Mesh<Dim> mesh, const std::vector<std::uint8_t>& broken_cells) {
  const double energy = fracture_energy();
  const ModelSpec& model = stage->body.model();
  const double length = model.fatigue ? crack_length() : 0;
  if (model.unilateral()) orientation.record(stage->body, fields.v);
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
  Arrays carried = arrays();
  for (auto& [name, array] : carried.nodal) array.first = transfer(array.first, array.second);
  if (stage->body.facets) carried.facet_offsets = transfer.facet_offsets(carried.facet_offsets);
  assign(std::move(mesh), std::move(coarsened), std::move(carried));
  for (std::size_t node = 0; node < severed.size(); ++node)
    if (severed[node] != 0) fields.v[node] = previous_v[node] = 0;
  smooth_around(severed);
  if (model.unilateral()) {
    orientation.settle(severed);
    update_cells();
  }
  energy_offset += energy - fracture_energy();
  if (model.fatigue) length_offset += length - crack_length();
}

template <std::size_t Dim>
void State<Dim>::migrate_to(Mesh<Dim> mesh) {
  const Mesh<Dim>& old = stage->body.mesh;
  Arrays carried = arrays();
  for (auto& [name, array] : carried.nodal) array.first = migrate(old, mesh, array.first, array.second);
  if (stage->body.facets) carried.facet_offsets = migrate_cells(old, mesh, carried.facet_offsets, offsets_per_cell);
  assign(std::move(mesh), stage->coarsened, std::move(carried));
}

/// Severing leaves a step in v. Left to the sweeps, its decay would be counted as a loss of fracture energy.
template <std::size_t Dim>
void State<Dim>::smooth_around(const std::vector<std::uint8_t>& severed) {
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
  phase_field.load(fields);
  phase_field.solve(limits, body.problem.spec.solver.tolerance, fields.v);  // the sweeps finish what it may leave
}

template <std::size_t Dim>
double State<Dim>::fracture_energy() const {
  return energy_offset + amrc::fracture_energy(stage->body, fields.v, stage->wake);
}

template <std::size_t Dim>
double State<Dim>::crack_length() const {
  return length_offset + amrc::crack_length(stage->body, fields.v, stage->wake);
}

template struct Stage<2>;
template struct Stage<3>;
template struct State<2>;
template struct State<3>;

}  // namespace amrc
