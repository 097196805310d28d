#include "stepping/frame.hpp"

#include "fem/response.hpp"
#include "stepping/gauges.hpp"

namespace amrc {
namespace {

template <std::size_t Dim>
std::vector<double> in_three_dimensions(const Body<Dim>& body, const double* vectors) {
  std::vector<double> padded(3 * body.node_count());
  for (std::size_t node = 0; node < body.node_count(); ++node)
    std::copy_n(vectors + Dim * node, Dim, &padded[3 * node]);
  return padded;
}

template <std::size_t Dim>
Profile make_profile(const State<Dim>& state, const Probe<Dim>& probe) {
  Profile profile{probe.name, {"distance"}};
  for (std::size_t i = 0; i < Dim; ++i) profile.columns.emplace_back(1, "xyz"[i]);
  const std::vector<Sampled> fields = probed_fields(state);
  for (const Sampled& field : fields)
    profile.columns.insert(profile.columns.end(), field.names.begin(), field.names.end());
  const std::vector<double> samples = sample(state.stage->body.mesh, probe, fields);
  const std::size_t width = samples.size() / probe.points.size();
  for (std::size_t k = 0; k < probe.points.size(); ++k) {
    if (probe.base_cells[k] < 0) continue;
    profile.values.push_back(norm(probe.points[k] - probe.points[0]));
    profile.values.insert(profile.values.end(), probe.points[k].begin(), probe.points[k].end());
    profile.values.insert(profile.values.end(), &samples[k * width], &samples[k * width] + width);
  }
  return profile;
}

}  // namespace

template <std::size_t Dim>
Frame make_frame(const State<Dim>& state) {
  const Body<Dim>& body = state.stage->body;
  Frame frame{.dimension = Dim,
              .points = in_three_dimensions(body, reinterpret_cast<const double*>(body.mesh.points.data())),
              .node_numbers = body.mesh.halo.number([](std::size_t /*node*/) { return true; }),
              .owned = body.mesh.halo.owned,
              .displacement = in_three_dimensions(body, state.fields.u.data()),
              .phase_field = state.fields.v};
  if (body.model().dynamic) frame.velocity = in_three_dimensions(body, state.motion.velocity.data());
  if (body.model().heat) frame.temperature = state.temperature;
  if (body.model().fatigue) frame.fatigue = state.fatigue.history;
  for (std::size_t cell = 0; cell < body.cell_count(); ++cell) {
    for (const int node : body.mesh.cells[cell]) frame.cells.push_back(node);
    for (const double component : true_stress(body, cell, state.fields).components())
      frame.stress.push_back(static_cast<float>(component));
  }
  for (const ChildFacet& child : state.stage->conditions.boundary()) {
    std::array<int, Dim> nodes = facet_of(body.mesh.cells[child.facet.cell], child.facet.opposite);
    if (child.facet.opposite % 2 == 1) std::swap(nodes[0], nodes[1]);  // so that all face outwards
    frame.boundary.insert(frame.boundary.end(), nodes.begin(), nodes.end());
  }
  for (const Probe<Dim>& probe : body.problem.probes)
    if (probe.is_line()) frame.profiles.push_back(make_profile(state, probe));
  return frame;
}

template Frame make_frame(const State<2>&);
template Frame make_frame(const State<3>&);

}  // namespace amrc
