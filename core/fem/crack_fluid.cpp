#include "fem/crack_fluid.hpp"
#include "mesh/facet_rule.hpp"

#include <numeric>

namespace amrc {

template <std::size_t Dim>
FluidOpening fluid_opening(const Body<Dim>& body, std::span<const ChildFacet> outer, const Fields& fields,
                           std::size_t unknown) {
  const std::vector<double>& reached = fields[field::fluid];
  const auto filled = [&](std::size_t cell) {
    return reached[cell] == static_cast<double>(unknown)
               ? 1 + body.residual_stiffness - body.degradation(cell, fields.v())
               : 0;
  };
  FluidOpening opening{std::vector<double>(body.space.size(), 0)};
  for (std::size_t cell = 0; cell < body.cell_count(); ++cell)
    if (const double part = filled(cell); part > 0) {
      add_vectors(opening.forces, body.space.nodes.cells[cell], part,
                  nodal_forces(body.space.geometry[cell], unit_tensor<Dim>()));
      opening.compliance += part * body.geometry[cell].volume *
                            strain_per_pressure(body.geometry[cell], body.material(cell).elasticity).i1();
    }
  for (const ChildFacet& child : outer) {
    const Facet& facet = child.facet;
    const double part = filled(facet.cell);
    if (part <= 0) continue;
    for_each_facet_point(at_nodes(body.mesh.points, facet_of(body.mesh.cells[facet.cell], facet.opposite)),
                         [&](const Vector<Dim>& point, const Vector<Dim>& weights) {
                           body.space.spread_force(
                               facet, weights,
                               (-part / Dim) * body.geometry[facet.cell].facet_vector(facet.opposite, point[0]),
                               [&](int node, const Vector<Dim>& force) {
                                 for (std::size_t i = 0; i < Dim; ++i) opening.forces[node * Dim + i] += force[i];
                               });
                         });
  }
  return opening;
}

template <std::size_t Dim>
double fluid_volume(const Body<Dim>& body, std::span<const ChildFacet> outer, const Fields& fields,
                    std::size_t unknown) {
  const auto [forces, compliance] = fluid_opening(body, outer, fields, unknown);
  return body.mesh.comm().sum(
      std::inner_product(forces.begin(), forces.end(), fields.u().begin(), compliance * fields.unknowns[unknown]));
}

template FluidOpening fluid_opening(const Body<2>&, std::span<const ChildFacet>, const Fields&, std::size_t);
template FluidOpening fluid_opening(const Body<3>&, std::span<const ChildFacet>, const Fields&, std::size_t);
template double fluid_volume(const Body<2>&, std::span<const ChildFacet>, const Fields&, std::size_t);
template double fluid_volume(const Body<3>&, std::span<const ChildFacet>, const Fields&, std::size_t);

}  // namespace amrc
