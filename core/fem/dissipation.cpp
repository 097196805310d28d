#include "fem/dissipation.hpp"

#include "fem/material_points.hpp"

namespace amrc {

template <std::size_t Dim>
StepDissipation step_dissipation(const Body<Dim>& body, const Fields& fields) {
  constexpr double damaged_from = 0.1;  // of 1 - g; a cell with less counts in part
  const MaterialPoints<Dim> points(body, fields);
  const std::vector<double>& previous_u = fields[field::previous_u];
  const std::vector<double>& previous_v = fields[field::previous_v];
  StepDissipation found{std::vector<double>(body.space.size(), 0)};
  for_each_solid(body, [&](std::size_t cell, const auto& solid) {
    const double now = body.degradation(cell, fields.v());
    const double before = body.degradation(cell, previous_v);
    if (body.is_coarse(cell) || std::min(now, before) >= 1) return;
    const Gradient<Dim> start = gradient_of(body.geometry[cell], vectors_at<Dim>(previous_u, body.mesh.cells[cell]));
    add_vectors(found.weights, body.space.nodes.cells[cell], (before - now) / 2,
                nodal_forces(body.space.geometry[cell], solid.energy_slope(points.with_gradient(cell, start))));
    const double energy = solid.degraded(points.with_gradient(cell, start)).energy / now * before;
    found.band_energy += std::clamp((1 - now) / damaged_from, 0.0, 1.0) * energy * body.geometry[cell].volume;
  });
  found.band_energy = body.mesh.comm().sum(found.band_energy);
  return found;
}

template StepDissipation step_dissipation(const Body<2>&, const Fields&);
template StepDissipation step_dissipation(const Body<3>&, const Fields&);

}  // namespace amrc
