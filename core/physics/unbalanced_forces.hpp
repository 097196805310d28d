#pragma once

#include <vector>

#include "fem/loading.hpp"
#include "fem/material_points.hpp"
#include "fem/yielding_springs.hpp"
#include "linear/linear_solver.hpp"

namespace amrc {

/// This rank's part of the inner forces at `u`, less the loading's, for any solid law. At a fixed unknown it is the
/// force that holds it. `exterior` is the stiffness of what surrounds a patch.
template <std::size_t Dim>
std::vector<double> unbalanced_forces(const Body<Dim>& body, std::span<const DenseBlock> exterior,
                                      const Loading& loading, const Fields& fields, std::span<const double> u) {
  const Space<Dim>& space = body.space;
  const Inertia& inertia = loading.inertia;
  const std::span<const double> eigenstrain = fields.view(field::eigenstrain);
  const MaterialPoints<Dim> points(body, fields);
  std::vector<double> forces = space.nodes.halo.own_share(loading.force);
  for (double& force : forces) force = -force;
  for_each_solid(body, [&](std::size_t cell, const auto& solid) {
    const Cell<Dim>& nodes = space.nodes.cells[cell];
    Gradient<Dim> gradient = space.gradient(cell, u);
    if (!eigenstrain.empty())
      gradient.add(-inertia.load_factor * eigenstrain[cell], body.material(cell).elasticity.template identity<Dim>());
    if (inertia.factor > 0) {
      gradient.add(1, space.gradient(cell, inertia.delayed));
      const double mass = inertia.factor * body.mass(cell, fields.v());
      add_vectors(forces, nodes, 1, mass_times<Dim>(mass, vectors_at<Dim>(u, nodes)));
      add_vectors(forces, nodes, -1, mass_times<Dim>(mass, vectors_at<Dim>(inertia.predicted, nodes)));
    }
    add_vectors(forces, nodes, 1,
                nodal_forces(space.geometry[cell], solid.degraded(points.with_gradient(cell, gradient)).stress));
    if (space.facets) add_spring_forces(body, cell, fields, u, forces);
  });
  add_bearing_forces<Dim>(loading.bearings, u, -1, forces);
  for (const DenseBlock& block : exterior) static_cast<void>(block.add_product(u, forces));
  return forces;
}

}  // namespace amrc
