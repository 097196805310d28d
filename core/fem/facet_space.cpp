#include "fem/facet_space.hpp"

#include <unordered_map>

namespace amrc {

template <std::size_t Dim>
FacetSpace<Dim>::FacetSpace(const Mesh<Dim>& mesh, const BaseMesh<Dim>& base,
                            const std::vector<Shape<Dim>>& cell_shapes)
    : shapes(cell_shapes) {
  nodes.points = mesh.points;
  nodes.keys = mesh.keys;
  nodes.cells.resize(mesh.cells.size());
  std::unordered_map<NodeKey<Dim>, int, typename NodeKey<Dim>::Hash> numbers;
  for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell)
    for (std::size_t a = 0; a <= Dim; ++a) {
      const std::array<int, Dim> facet = facet_of(mesh.cells[cell], a);
      std::array<NodeKey<Dim>, Dim> corners = at_nodes(mesh.keys, facet);
      std::ranges::sort(corners);
      NodeKey<Dim> key = corners[0];  // any point inside the facet names it
      for (std::size_t k = 1; k < Dim; ++k) key = NodeKey<Dim>::midpoint(key, corners[k]);
      const auto [entry, is_new] = numbers.try_emplace(key, nodes.keys.size());
      if (is_new) {
        nodes.keys.push_back(key);
        nodes.points.push_back(centroid(at_nodes(mesh.points, facet)));
      }
      nodes.cells[cell][a] = entry->second;
      shapes[cell].gradients[a] = -double{Dim} * shapes[cell].gradients[a];
    }
  nodes.halo = find_halo(nodes.keys, base, mesh.partition, mesh.comm());
  nodes.halo.spread(nodes.points);  // a mean of three may round differently
}

template <std::size_t Dim>
std::vector<double> FacetSpace<Dim>::take_offsets(const Mesh<Dim>& mesh, std::vector<double>& u) const {
  std::vector<double> all;
  for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell)
    for (const Vector<Dim>& offset : offsets(mesh.cells[cell], cell, u))
      all.insert(all.end(), offset.begin(), offset.end());
  u.resize(mesh.points.size() * Dim);
  return all;
}

template <std::size_t Dim>
void FacetSpace<Dim>::add_offsets(const Mesh<Dim>& mesh, const std::vector<double>& offsets,
                                  std::vector<double>& u) const {
  std::vector<double> sums(nodes.points.size() * Dim, 0);
  std::vector<double> counts(nodes.points.size(), 0);
  for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell)
    for (std::size_t a = 0; a <= Dim; ++a) {
      const int node = nodes.cells[cell][a];
      ++counts[node];
      for (std::size_t i = 0; i < Dim; ++i) {
        sums[node * Dim + i] += offsets[(cell * (Dim + 1) + a) * Dim + i];
        for (const int vertex : facet_of(mesh.cells[cell], a)) sums[node * Dim + i] += u[vertex * Dim + i] / Dim;
      }
    }
  nodes.halo.sum(sums, Dim);
  nodes.halo.sum(counts);
  u.reserve(sums.size());
  for (std::size_t i = u.size(); i < sums.size(); ++i) u.push_back(sums[i] / counts[i / Dim]);
}

template struct FacetSpace<2>;
template struct FacetSpace<3>;

}  // namespace amrc
