#include "stepping/frame.hpp"
#include "adapt/indicator.hpp"
#include "fem/material_points.hpp"
#include "fem/sampling.hpp"
#include "physics/phase_field.hpp"
#include "processes/state.hpp"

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
Profile make_profile(const State<Dim>& state, const Probe<Dim>& probe, const Field* stress) {
  Profile profile{probe.name, {"distance"}};
  for (std::size_t i = 0; i < Dim; ++i) profile.columns.emplace_back(1, "xyz"[i]);
  std::ranges::copy(probed_names(state.fields), std::back_inserter(profile.columns));
  const std::vector<double> samples = sample(state.body().mesh, probe, state.fields);
  const std::size_t width = samples.size() / probe.points.size();
  std::vector<double> stresses;
  if (stress != nullptr) {
    std::ranges::copy(stress_names(Dim), std::back_inserter(profile.columns));
    stresses = sample(state.body().mesh, probe, *stress);
  }
  const std::size_t stress_width = stresses.size() / probe.points.size();
  for (std::size_t k = 0; k < probe.points.size(); ++k) {
    if (probe.base_cells[k] < 0) continue;
    profile.values.push_back(norm(probe.points[k] - probe.points[0]));
    profile.values.insert(profile.values.end(), probe.points[k].begin(), probe.points[k].end());
    profile.values.insert(profile.values.end(), &samples[k * width], &samples[k * width] + width);
    std::copy_n(stresses.data() + k * stress_width, stress_width, std::back_inserter(profile.values));
  }
  return profile;
}

template <std::size_t Dim>
std::vector<float> indicator_values(const State<Dim>& state) {
  const Body<Dim>& body = state.body();
  std::vector<float> values(body.cell_count(), -1);
  if (!body.can_crack()) return values;
  PhaseField<Dim> phase_field(body);
  phase_field.load(state.fields);
  Bounds bounds{std::vector<double>(body.node_count(), 0)};
  try {
    bounds = state.conditions().bounds(state.time, state.fields[field::previous_v]);
  } catch (const std::runtime_error&) {
    // The frame of a step that a condition on v has failed is still worth having.
  }
  const Indicator<Dim> indicator{body, phase_field.drives(), state.fields.v(), bounds};
  for (std::size_t cell = 0; cell < values.size(); ++cell)
    values[cell] = static_cast<float>(indicator.value(cell, body.problem.spec.adapt.mode != AdaptMode::amr));
  return values;
}

}  // namespace

template <std::size_t Dim>
Frame make_frame(const State<Dim>& state) {
  const Body<Dim>& body = state.body();
  Frame frame{.dimension = Dim,
              .points = in_three_dimensions(body, reinterpret_cast<const double*>(body.mesh.points.data())),
              .node_numbers = body.mesh.halo.number([](std::size_t /*node*/) { return true; }),
              .owned = body.mesh.halo.owned,
              .indicator = indicator_values(state)};
  for (const Field& field : state.fields) {
    if (field.spec->output_name.empty()) continue;
    expects(field.components == 1 || (field.spec->site == Site::node && field.components == Dim));
    const bool is_vector = field.components == Dim;
    (field.spec->site == Site::node ? frame.fields : frame.cell_fields)
        .push_back({std::string(field.spec->output_name), is_vector ? 3 : 1,
                    is_vector ? in_three_dimensions(body, field.values.data()) : field.values});
  }
  for (const Cell<Dim>& cell : body.mesh.cells)
    for (const int node : cell) frame.cells.push_back(node);
  const MaterialPoints<Dim> points(body, state.fields);
  frame.stress.resize(6 * body.cell_count());
  for_each_solid(body, [&](std::size_t cell, const auto& solid) {
    std::ranges::transform(solid.true_stress(points[cell]).components(), &frame.stress[6 * cell],
                           [](double component) { return static_cast<float>(component); });
  });
  for (const ChildFacet& child : state.conditions().boundary()) {
    std::array<int, Dim> nodes = facet_of(body.mesh.cells[child.facet.cell], child.facet.opposite);
    if (child.facet.opposite % 2 == 1) std::swap(nodes[0], nodes[1]);  // so that all face outwards
    frame.boundary.insert(frame.boundary.end(), nodes.begin(), nodes.end());
  }
  if constexpr (Dim == 2) frame.notch_tips = body.problem.notches.sharp_tips(body.problem.base, body.problem.extent);
  const bool with_stress = body.problem.spec.output.stress;
  Field stress = with_stress ? nodal_stress(body, state.fields) : Field{.components = 0};
  for (const Probe<Dim>& probe : body.problem.probes)
    if (probe.is_line()) frame.profiles.push_back(make_profile(state, probe, with_stress ? &stress : nullptr));
  frame.nodal_stress = {"stress", static_cast<int>(stress.components), std::move(stress.values)};
  return frame;
}

template Frame make_frame(const State<2>&);
template Frame make_frame(const State<3>&);

}  // namespace amrc
