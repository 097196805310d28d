#include "problem/singularities.hpp"

namespace amrc {
namespace {

template <std::size_t Dim>
bool is_singular(const Problem<Dim>& problem, int vertex) {
  const BaseMesh<Dim>& base = problem.base;
  const std::span<const int> cells = base.cell_incidence.around(vertex);
  if (std::ranges::any_of(cells, [&](int cell) { return problem.entry_of[cell] != problem.entry_of[cells[0]]; }))
    return true;
  const auto any_condition = [&](const auto& holds) {
    return std::ranges::any_of(problem.boundaries, holds, &Boundary<Dim>::place);
  };
  if (std::ranges::any_of(problem.boundaries, [&](const Boundary<Dim>& each) {
        return each.tool && std::ranges::binary_search(each.tool->nearest, vertex);
      }))
    return true;
  const std::span<const int> facets = base.boundary_incidence.around(vertex);
  if (facets.empty()) return any_condition([&](const Place<Dim>& place) { return place.has_vertex(vertex); });
  const auto normal = [&](int facet) {
    const Vector<Dim> outward = base.geometry(base.boundary[facet].cell).facet_vector(base.boundary[facet].opposite);
    return (1 / norm(outward)) * outward;
  };
  const auto differs = [&](int other) {
    return any_condition([&](const Place<Dim>& place) { return place.has_vertex(other) != place.has_vertex(vertex); });
  };
  return problem.spec.model.heat || std::ranges::any_of(facets, [&](int facet) {
           return dot(normal(facet), normal(facets[0])) < 0.99 ||
                  std::ranges::any_of(base.vertices(base.boundary[facet]), differs);
         });
}

}  // namespace

template <std::size_t Dim>
std::vector<std::uint8_t> find_singular_vertices(const Problem<Dim>& problem) {
  std::vector<std::uint8_t> marks(problem.base.points.size());
  for (int vertex = 0; vertex < std::ssize(marks); ++vertex) marks[vertex] = is_singular(problem, vertex);
  return marks;
}

template <std::size_t Dim>
std::vector<int> find_point_vertices(const Boundary<Dim>& boundary, const BaseMesh<Dim>& base) {
  std::vector<int> vertices;
  if (!boundary.holds() && boundary.force.empty()) return vertices;
  const auto has_facet_of = [&](int cell) {
    return std::ranges::count_if(base.cells[cell], [&](int vertex) { return boundary.place.has_vertex(vertex); }) >=
           std::ptrdiff_t{Dim};
  };
  for (int vertex = 0; vertex < std::ssize(base.points); ++vertex)
    if (boundary.place.has_vertex(vertex) && std::ranges::none_of(base.cell_incidence.around(vertex), has_facet_of))
      vertices.push_back(vertex);
  return vertices;
}

template std::vector<int> find_point_vertices(const Boundary<2>&, const BaseMesh<2>&);
template std::vector<int> find_point_vertices(const Boundary<3>&, const BaseMesh<3>&);
template std::vector<std::uint8_t> find_singular_vertices(const Problem<2>&);
template std::vector<std::uint8_t> find_singular_vertices(const Problem<3>&);

}  // namespace amrc
