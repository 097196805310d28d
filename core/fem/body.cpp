#include "fem/body.hpp"

namespace amrc {
namespace {

template <std::size_t Dim>
std::vector<CellGeometry<Dim>> measure_cells(const Mesh<Dim>& mesh, bool as_rings) {
  std::vector<CellGeometry<Dim>> geometry;
  geometry.reserve(mesh.cells.size());
  for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell) {
    const Corners<Dim> corners = mesh.corners(cell);
    geometry.push_back(CellGeometry<Dim>::of(corners));
    if (as_rings) geometry.back().revolve(centroid(corners)[0]);
  }
  return geometry;
}

bool have_same_laws(const Material& a, const Material& b) {
  return a.solid.index() == b.solid.index() && a.force.index() == b.force.index();
}

}  // namespace

template <std::size_t Dim>
Body<Dim>::Body(const Problem<Dim>& of, Mesh<Dim> on)
    : problem(of),
      length(of.spec.model.length.value),
      residual_stiffness(of.spec.model.residual_stiffness),
      density_exponent(of.spec.model.density_exponent),
      profile(of.profile),
      mesh(std::move(on)),
      geometry(measure_cells(mesh, of.spec.model.axisymmetric())),
      space(of, mesh, geometry),
      materials(cell_count()),
      ids(cell_count()) {
  std::vector<std::uint64_t> node_ids(mesh.keys.size());
  std::ranges::transform(mesh.keys, node_ids.begin(), &NodeKey<Dim>::hash);
  for (std::size_t cell = 0; cell < cell_count(); ++cell) {
    materials[cell] = &problem.material_at(mesh.parents[cell], mesh.corners(cell));
    if (cell == 0 || !have_same_laws(material(cell), material(cell - 1))) runs.push_back({cell});
    runs.back().end = cell + 1;
    for (const int node : mesh.cells[cell]) ids[cell] = 3 * ids[cell] + node_ids[node];
  }
}

template struct Body<2>;
template struct Body<3>;

}  // namespace amrc
