#include "mesh/mesh.hpp"

#include <algorithm>
#include <map>
#include <numeric>

namespace amrc {

Partition Partition::balanced(std::span<const double> weights, int ranks) {
  std::vector<double> through(weights.size());
  std::partial_sum(weights.begin(), weights.end(), through.begin());
  Partition partition{{0}};
  for (int rank = 1; rank < ranks; ++rank) {
    const auto end = std::ranges::upper_bound(through, through.back() * rank / ranks);
    partition.first.push_back(static_cast<int>(end - through.begin()));
  }
  partition.first.push_back(static_cast<int>(weights.size()));
  return partition;
}

int Partition::rank_of(int base_cell) const {
  return static_cast<int>(std::ranges::upper_bound(first, base_cell) - first.begin()) - 1;
}

template <std::size_t Dim>
Mesh<Dim> distribute(const BaseMesh<Dim>& base, const Partition& partition, const Communicator& comm) {
  Mesh<Dim> mesh;
  mesh.partition = partition;
  std::vector<int> node_of(base.points.size(), -1);
  for (int parent = partition.first[comm.rank()]; parent < partition.first[comm.rank() + 1]; ++parent) {
    for (int& vertex : mesh.cells.emplace_back(base.cells[parent])) {
      if (node_of[vertex] < 0) {
        node_of[vertex] = static_cast<int>(mesh.points.size());
        mesh.points.push_back(base.points[vertex]);
        mesh.keys.push_back(NodeKey<Dim>::of_vertex(vertex));
      }
      vertex = node_of[vertex];
    }
    mesh.parents.push_back(parent);
    mesh.codes.push_back(base.codes[parent]);
  }
  mesh.levels.assign(mesh.cells.size(), 0);
  mesh.halo = find_halo(mesh.keys, base, partition, comm);
  return mesh;
}

template <std::size_t Dim>
void assign_codes(Mesh<Dim>& mesh, const BaseMesh<Dim>& base) {
  mesh.codes.resize(mesh.cells.size());
  for (std::size_t c = 0; c < mesh.cells.size(); ++c)
    mesh.codes[c] =
        c > 0 && mesh.parents[c] == mesh.parents[c - 1] ? mesh.codes[c - 1] + 1 : base.codes[mesh.parents[c]];
}

template <std::size_t Dim>
Halo find_halo(const std::vector<NodeKey<Dim>>& keys, const BaseMesh<Dim>& base, const Partition& partition,
               const Communicator& comm) {
  Halo halo{.comm = comm, .owned = std::vector<std::uint8_t>(keys.size(), 1)};
  if (comm.size() == 1) return halo;
  const auto is_own = [&](int cell) {
    return partition.first[comm.rank()] <= cell && cell < partition.first[comm.rank() + 1];
  };
  std::map<int, std::vector<int>> shared;
  for (int node = 0; node < static_cast<int>(keys.size()); ++node) {
    const std::span<const int> support = keys[node].support();
    const std::span<const int> around = base.cell_incidence.around(support[0]);
    if (is_own(around.front()) && is_own(around.back())) continue;
    for (const int cell : around) {
      if (is_own(cell) || !base.cell_incidence.has(cell, support)) continue;
      const int rank = partition.rank_of(cell);
      if (shared[rank].empty() || shared[rank].back() != node) shared[rank].push_back(node);
      if (rank < comm.rank()) halo.owned[node] = 0;
    }
  }
  for (auto& [rank, nodes] : shared) {
    std::ranges::sort(nodes, {}, [&](int node) { return keys[node]; });
    halo.ranks.push_back(rank);
    halo.nodes.push_back(std::move(nodes));
  }
  return halo;
}

template <std::size_t Dim>
std::vector<ChildFacet> boundary_facets(const Mesh<Dim>& mesh, const BaseMesh<Dim>& base) {
  std::vector<ChildFacet> facets;
  for (int parent = 0; parent < static_cast<int>(base.boundary.size()); ++parent) {
    const Facet& whole = base.boundary[parent];
    const int apex = base.cells[whole.cell][whole.opposite];
    const auto is_off = [&](int node) { return std::ranges::count(mesh.keys[node].vertices, apex) > 0; };
    const auto children = std::ranges::equal_range(mesh.parents, whole.cell);
    for (auto child = children.begin(); child != children.end(); ++child) {
      const auto index = static_cast<int>(child - mesh.parents.begin());
      const Cell<Dim>& cell = mesh.cells[index];
      if (std::ranges::count_if(cell, is_off) == 1)
        facets.push_back({{index, static_cast<int>(std::ranges::find_if(cell, is_off) - cell.begin())}, parent});
    }
  }
  return facets;
}

template Mesh<2> distribute(const BaseMesh<2>&, const Partition&, const Communicator&);
template Mesh<3> distribute(const BaseMesh<3>&, const Partition&, const Communicator&);
template void assign_codes(Mesh<2>&, const BaseMesh<2>&);
template void assign_codes(Mesh<3>&, const BaseMesh<3>&);
template Halo find_halo(const std::vector<NodeKey<2>>&, const BaseMesh<2>&, const Partition&, const Communicator&);
template Halo find_halo(const std::vector<NodeKey<3>>&, const BaseMesh<3>&, const Partition&, const Communicator&);
template std::vector<ChildFacet> boundary_facets(const Mesh<2>&, const BaseMesh<2>&);
template std::vector<ChildFacet> boundary_facets(const Mesh<3>&, const BaseMesh<3>&);

}  // namespace amrc
