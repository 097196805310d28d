#include "fem/space.hpp"

namespace amrc {
namespace {

/// A coarser cell could not hold the offsets, and finer ones would turn their jumps into large strains.
constexpr FieldSpec facet_offsets{"facet_offsets", Site::cell, Carry::keep_if_unchanged};
constexpr double on_axis = 1e-9;  // of the body's extent; a mesher leaves such rounding

template <std::size_t Dim>
const Nodes<Dim>& nodes_of(const FacetNodes<Dim>* facets, const Mesh<Dim>& mesh) {
  return facets != nullptr ? facets->nodes : mesh;
}

template <std::size_t Dim>
std::span<const CellGeometry<Dim>> geometry_of(const FacetNodes<Dim>* facets,
                                               const std::vector<CellGeometry<Dim>>& of_cells) {
  return facets != nullptr ? facets->geometry : of_cells;
}

}  // namespace

template <std::size_t Dim>
Space<Dim>::Space(const Problem<Dim>& problem, const Mesh<Dim>& on, const std::vector<CellGeometry<Dim>>& cell_geometry)
    : mesh(on),
      dissection(on),
      facets(problem.spec.model.element == Element::crouzeix_raviart
                 ? std::make_unique<FacetNodes<Dim>>(on, problem.base, cell_geometry)
                 : nullptr),
      nodes(nodes_of(facets.get(), on)),
      geometry(geometry_of(facets.get(), cell_geometry)),
      fixed(nodes.points.size() * Dim, 0) {
  if (problem.spec.model.axisymmetric())
    for (std::size_t node = 0; node < nodes.points.size(); ++node)
      fixed[node * Dim] = nodes.points[node][0] <= on_axis * problem.extent;
  for (const Boundary<Dim>& boundary : problem.boundaries) {
    std::vector<int>& selected = boundary_nodes.emplace_back();
    for (int node = 0; node < std::ssize(nodes.points); ++node)
      if (boundary.place.has_node(nodes.keys[node], nodes.points[node])) selected.push_back(node);
    for (const int node : selected)
      for (std::size_t i = 0; i < Dim; ++i) fixed[node * Dim + i] |= boundary.fixes(i) ? 1 : 0;
  }
}

template <std::size_t Dim>
CellPattern Space<Dim>::pattern(std::vector<int> cells) const {
  CellPattern made;
  made.cells = std::move(cells);
  made.nodes_per_cell = (facets ? 2 : 1) * (Dim + 1);
  made.nodes.reserve(made.cells.size() * made.nodes_per_cell);
  for (const int cell : made.cells) {
    for (const int node : nodes.cells[cell]) made.nodes.push_back(node);
    if (facets)
      for (const int node : mesh.cells[cell]) made.nodes.push_back(node);
  }
  return made;
}

template <std::size_t Dim>
Sparsity Space<Dim>::sparsity(const CellPattern& of) const {
  return {.block = Dim,
          .nodes_per_cell = of.nodes_per_cell,
          .cells = of.cells,
          .nodes = of.nodes,
          .codes = dissection.codes,
          .order = dissection.order,
          .fixed = fixed,
          .coordinates = {reinterpret_cast<const double*>(nodes.points.data()), fixed.size()},
          .ancestry = &nodes.ancestry};
}

template <std::size_t Dim>
void Space<Dim>::spread_force(const Facet& facet, const Vector<Dim>& weights, const Vector<Dim>& force,
                              const AddForce<Dim>& add) const {
  if (facets) return add(nodes.cells[facet.cell][facet.opposite], force);
  const std::array<int, Dim> corners = facet_of(mesh.cells[facet.cell], facet.opposite);
  for (std::size_t a = 0; a < Dim; ++a) add(corners[a], weights[a] * force);
}

template <std::size_t Dim>
Fields Space<Dim>::to_portable(const Fields& fields) const {
  expects(fields.u().size() == size());
  Fields portable;
  for (const Field& field : fields)
    if (field.spec->carry != Carry::derive) portable.add(field);
  if (facets) portable.add({&facet_offsets, (Dim + 1) * Dim, facets->take_offsets(mesh, portable.u())});
  return portable;
}

template <std::size_t Dim>
void Space<Dim>::from_portable(Fields portable, Fields& fields) const {
  expects(portable.v().size() == mesh.points.size());
  if (facets) facets->add_offsets(mesh, portable.remove(facet_offsets), portable.u());
  for (Field& field : portable) fields[*field.spec] = std::move(field.values);
}

template struct Space<2>;
template struct Space<3>;

}  // namespace amrc
