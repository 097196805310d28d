#include "fem/facet_nodes.hpp"

#include <unordered_map>

namespace amrc {
namespace {

template <std::size_t Dim>
Matrix<Dim + 1> centre_weights(const Corners<Dim>& corners, bool is_ring) {
  Matrix<Dim + 1> weights{};
  for (std::size_t facet = 0; facet <= Dim; ++facet) {
    const double radii = corners[(facet + 1) % 3][0] + corners[(facet + 2) % 3][0];
    const bool sweeps = is_ring && radii > 1e-6 * corners[facet][0];
    for (std::size_t a = 0; a <= Dim; ++a)
      if (a != facet) weights[facet][a] = sweeps ? (1 + corners[a][0] / radii) / 3 : 1.0 / Dim;
  }
  return weights;
}

/// The shape functions that are 1 at one facet's centre, and 0 at the others.
template <std::size_t Dim>
void fit_to_centres(const Corners<Dim>& corners, const Corners<Dim>& centres, CellGeometry<Dim>& geometry) {
  geometry.gradients = CellGeometry<Dim>::of(centres).gradients;
  if (geometry.is_ring())
    std::copy_n(((1 / centroid(corners)[0]) * barycentric(centres, centroid(corners))).begin(), 3,
                geometry.hoop.begin());
}

}  // namespace

template <std::size_t Dim>
FacetNodes<Dim>::FacetNodes(const Mesh<Dim>& mesh, const BaseMesh<Dim>& base,
                            const std::vector<CellGeometry<Dim>>& cell_geometry)
    : geometry(cell_geometry) {
  nodes.points = mesh.points;
  nodes.keys = mesh.keys;
  nodes.ancestry = mesh.ancestry;
  nodes.ancestry.firsts.push_back(static_cast<int>(mesh.points.size()));
  nodes.cells.resize(mesh.cells.size());
  std::unordered_map<NodeKey<Dim>, int, typename NodeKey<Dim>::Hash> numbers;
  for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell) {
    const Corners<Dim> points = mesh.corners(cell);
    if (cell == 0 || geometry[cell].is_ring()) weights_.push_back(centre_weights(points, geometry[cell].is_ring()));
    Corners<Dim> centres{};
    for (std::size_t a = 0; a <= Dim; ++a) {
      for (std::size_t b = 0; b <= Dim; ++b) centres[a] += weights_.back()[a][b] * points[b];
      const std::array<int, Dim> facet = facet_of(mesh.cells[cell], a);
      std::array<NodeKey<Dim>, Dim> corners = at_nodes(mesh.keys, facet);
      std::ranges::sort(corners);
      NodeKey<Dim> key = corners[0];  // any point inside the facet names it
      for (std::size_t k = 1; k < Dim; ++k) key = NodeKey<Dim>::midpoint(key, corners[k]);
      const auto [entry, is_new] = numbers.try_emplace(key, nodes.keys.size());
      if (is_new) {
        nodes.keys.push_back(key);
        nodes.ancestry.sources.push_back({facet[0], facet[1], Dim == 3 ? facet.back() : Ancestry::none});
        nodes.points.push_back(centres[a]);
      }
      nodes.cells[cell][a] = entry->second;
    }
    fit_to_centres(points, centres, geometry[cell]);
  }
  nodes.halo = find_halo(nodes.keys, base, mesh.partition, mesh.comm());
  nodes.halo.spread(nodes.points);  // a mean of three may round differently
}

template <std::size_t Dim>
std::vector<double> FacetNodes<Dim>::take_offsets(const Mesh<Dim>& mesh, std::vector<double>& u) const {
  std::vector<double> all;
  for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell)
    for (const Vector<Dim>& offset : offsets(mesh.cells[cell], cell, u))
      all.insert(all.end(), offset.begin(), offset.end());
  u.resize(mesh.points.size() * Dim);
  return all;
}

template <std::size_t Dim>
void FacetNodes<Dim>::add_offsets(const Mesh<Dim>& mesh, const std::vector<double>& offsets,
                                  std::vector<double>& u) const {
  std::vector<double> sums(nodes.points.size() * Dim, 0);
  std::vector<double> counts(nodes.points.size(), 0);
  for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell)
    for (std::size_t a = 0; a <= Dim; ++a) {
      const int node = nodes.cells[cell][a];
      ++counts[node];
      for (std::size_t i = 0; i < Dim; ++i) {
        sums[node * Dim + i] += offsets[(cell * (Dim + 1) + a) * Dim + i];
        for (std::size_t b = 0; b <= Dim; ++b)
          sums[node * Dim + i] += weights(cell)[a][b] * u[mesh.cells[cell][b] * Dim + i];
      }
    }
  nodes.halo.sum(sums, Dim);
  nodes.halo.sum(counts);
  u.reserve(sums.size());
  for (std::size_t i = u.size(); i < sums.size(); ++i) u.push_back(sums[i] / counts[i / Dim]);
}

template struct FacetNodes<2>;
template struct FacetNodes<3>;

}  // namespace amrc
