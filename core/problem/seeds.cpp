#include "problem/seeds.hpp"

#include <algorithm>

namespace amrc {
namespace {

/// Per outer facet of the base mesh: whether it is on a face of a sharp notch, and near the tip. The sides that a tip
/// runs into in 3D touch it too, but have another normal.
template <std::size_t Dim>
std::vector<bool> find_notch_faces(const Problem<Dim>& problem) {
  constexpr double least_cosine = 0.8;
  const BaseMesh<Dim>& base = problem.base;
  const auto normal = [&](std::size_t facet) {
    const Vector<Dim> outward = base.geometry(base.boundary[facet].cell).facet_vector(base.boundary[facet].opposite);
    return (1 / norm(outward)) * outward;
  };
  const auto is_tip = [&](int vertex) { return problem.notches.is_on_sharp_tip(NodeKey<Dim>::of_vertex(vertex)); };
  std::vector<bool> on_faces(base.boundary.size(), false);
  for (std::size_t facet = 0; facet < on_faces.size(); ++facet) {
    const std::array<int, Dim> vertices = base.vertices(base.boundary[facet]);
    if (std::ranges::count_if(vertices, is_tip) < std::ptrdiff_t{Dim - 1}) continue;
    for (const int vertex : vertices)
      for (const int other : base.boundary_incidence.around(vertex))
        if (dot(normal(facet), normal(other)) > least_cosine) on_faces[other] = true;
  }
  return on_faces;
}

}  // namespace

template <std::size_t Dim>
std::vector<std::uint8_t> find_seeds(const Problem<Dim>& problem, const Mesh<Dim>& mesh) {
  constexpr int rows = 2;  // with one, the load is up to 2 % higher, and depends more on the cells at the tip
  std::vector<std::uint8_t> tips(mesh.points.size());
  for (std::size_t node = 0; node < tips.size(); ++node) tips[node] = problem.notches.is_on_sharp_tip(mesh.keys[node]);
  std::vector<std::uint8_t> seeds(tips.size(), 0);
  const std::vector<bool> on_faces = find_notch_faces(problem);
  std::vector<std::array<int, Dim>> free_faces;
  for (const ChildFacet& child : boundary_facets(mesh, problem.base)) {
    const std::array<int, Dim> whole = problem.base.vertices(problem.base.boundary[child.parent]);
    if (!on_faces[child.parent]) continue;
    const std::array<int, Dim> nodes = facet_of(mesh.cells[child.facet.cell], child.facet.opposite);
    const auto loads_it = [&](const Boundary<Dim>& each) { return each.loads_facets() && each.place.has_face(whole); };
    if (std::ranges::none_of(problem.boundaries, loads_it)) {
      free_faces.push_back(nodes);
      continue;
    }
    for (const int node : nodes) seeds[node] |= tips[node];
  }
  std::vector<std::uint8_t> reached = tips;
  for (int row = 0; row < rows; ++row) {
    const std::vector<std::uint8_t> before = reached;
    for (const std::array<int, Dim>& nodes : free_faces)
      if (std::ranges::max(at_nodes(before, nodes)) != 0)
        for (const int node : nodes) reached[node] = 1;
    mesh.halo.unite(reached);
  }
  for (std::size_t node = 0; node < seeds.size(); ++node) seeds[node] |= reached[node] > tips[node] ? 1 : 0;
  return seeds;
}

template std::vector<std::uint8_t> find_seeds(const Problem<2>&, const Mesh<2>&);
template std::vector<std::uint8_t> find_seeds(const Problem<3>&, const Mesh<3>&);

}  // namespace amrc
