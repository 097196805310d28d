#include "mesh/base_mesh.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <utility>

#include "input/error.hpp"
#include "mesh/bounding_box.hpp"

namespace amrc {
namespace {

InputError bad_mesh(const std::string& source, std::string problem, std::string remedy) {
  return InputError({.where = {.file = source}, .problem = std::move(problem), .remedy = std::move(remedy)});
}

void require_flat(const MeshData& data) {
  BoundingBox<3> box;
  for (const int vertex : data.cells) box.include(data.points[vertex]);
  if (box.sides()[2] > 1e-9 * norm(box.sides()))
    throw bad_mesh(data.source, "the triangles do not lie in a plane of constant z",
                   "Turn a plate into the xy plane; for a solid, put its volume in a physical group and mesh it");
}

/// Each cell's vertices ascend, and so do the cells. Those with one lowest vertex are brought together by counting.
template <std::size_t Dim>
std::vector<Cell<Dim>> sorted_cells(const MeshData& data) {
  const std::span given(reinterpret_cast<const Cell<Dim>*>(data.cells.data()), data.cells.size() / (Dim + 1));
  std::vector<int> next(data.points.size() + 1, 0);
  for (const Cell<Dim>& cell : given) ++next[std::ranges::min(cell) + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  std::vector<Cell<Dim>> cells(given.size());
  for (Cell<Dim> cell : given) {
    std::ranges::sort(cell);
    cells[next[cell[0]]++] = cell;
  }
  for (int first = 0; const int end : next) std::sort(cells.begin() + std::exchange(first, end), cells.begin() + end);
  return cells;
}

template <std::size_t Dim>
std::vector<Cell<Dim>> distinct_cells(const MeshData& data, const std::vector<Vector<Dim>>& points) {
  std::vector<Cell<Dim>> cells = sorted_cells<Dim>(data);
  cells.erase(std::unique(cells.begin(), cells.end()), cells.end());
  for (Cell<Dim>& cell : cells) {
    const Corners<Dim> corners = at_nodes(points, cell);
    const double volume = CellGeometry<Dim>::of(corners).volume;
    const double extent = Ball<Dim>(corners).radius;
    if (!std::isfinite(volume) || std::abs(volume) <= 1e-12 * extent * extent * (Dim == 2 ? 1 : extent))
      throw bad_mesh(data.source, fmt::format("the cell at ({:g}) is flat", fmt::join(centroid(corners), ", ")),
                     "Repair or remesh that part");
    if (volume < 0) std::swap(cell[0], cell[1]);
  }
  return cells;
}

/// Renumbers a group's vertices, and drops the members that are not attached to the mesh.
void renumber(Group& group, const std::vector<int>& new_number) {
  const auto width = static_cast<std::size_t>(group.dimension) + 1;
  std::size_t kept = 0;
  for (std::size_t first = 0; first < group.vertices.size(); first += width) {
    const auto member = std::span(group.vertices).subspan(first, width);
    if (std::ranges::all_of(member, [&](int vertex) { return new_number[vertex] >= 0; }))
      for (const int vertex : member) group.vertices[kept++] = new_number[vertex];
  }
  group.vertices.resize(kept);
}

/// The facets whose lowest vertex this is, each with a key of its other vertices.
template <std::size_t Dim>
void list_facets(const BaseMesh<Dim>& mesh, int vertex, std::vector<std::pair<std::uint64_t, Facet>>& facets) {
  facets.clear();
  for (const int cell : mesh.cell_incidence.around(vertex)) {
    const Cell<Dim>& nodes = mesh.cells[cell];
    const auto lower = std::ranges::count_if(nodes, [&](int node) { return node < vertex; });
    for (int opposite = 0; opposite <= int{Dim} && lower < 2; ++opposite) {
      if (lower == 1 ? nodes[opposite] >= vertex : nodes[opposite] == vertex) continue;
      std::uint64_t sum = 0;
      int highest = 0;
      for (const int node : facet_of(nodes, opposite)) {
        sum += node;
        highest = std::max(highest, node);
      }
      facets.push_back({sum << 31U | static_cast<std::uint64_t>(highest), {cell, opposite}});
    }
  }
}

/// The parts of a body, which facets hold together. A shared node or edge is only a hinge.
class Parts {
 public:
  explicit Parts(std::size_t cells) : leader_(cells) { std::iota(leader_.begin(), leader_.end(), 0); }

  void join(int cell, int other) {
    const auto [low, high] = std::minmax({find(cell), find(other)});
    leader_[high] = low;
  }

  /// The first cell of each.
  [[nodiscard]] std::vector<int> leaders() const {
    std::vector<int> cells;
    for (int cell = 0; cell < std::ssize(leader_); ++cell)
      if (leader_[cell] == cell) cells.push_back(cell);
    return cells;
  }

 private:
  int find(int cell) {
    while (leader_[cell] != cell) cell = leader_[cell] = leader_[leader_[cell]];
    return cell;
  }

  std::vector<int> leader_;
};

template <std::size_t Dim>
void note_parts(BaseMesh<Dim>& mesh, const std::vector<int>& leaders) {
  constexpr std::string_view lead = "the body is in ";
  const auto is_noted = [&](const Mistake& note) { return note.problem.starts_with(lead); };  // before a refinement
  if (leaders.size() < 2 || std::ranges::any_of(mesh.notes, is_noted)) return;
  mesh.notes.push_back(
      {{.file = mesh.source},
       fmt::format("{}{} separate parts, such as those at ({:g}) and ({:g})", lead, leaders.size(),
                   fmt::join(centroid(mesh.corners(leaders[0])), ", "),
                   fmt::join(centroid(mesh.corners(leaders[1])), ", ")),
       "No force passes between them except at shared nodes. If they belong together, mesh them as one"});
}

template <std::size_t Dim>
std::vector<Facet> find_boundary(const BaseMesh<Dim>& mesh, Parts& parts) {
  std::vector<Facet> boundary;
  std::vector<std::pair<std::uint64_t, Facet>> facets;
  for (int vertex = 0; vertex < static_cast<int>(mesh.points.size()); ++vertex) {
    list_facets(mesh, vertex, facets);
    std::ranges::sort(facets, {}, [](const auto& facet) { return facet.first; });
    for (std::size_t first = 0, end = 0; first < facets.size(); first = end) {
      while (end < facets.size() && facets[end].first == facets[first].first) ++end;
      if (end - first == 1) boundary.push_back(facets[first].second);
      if (end - first == 2) parts.join(facets[first].second.cell, facets[first + 1].second.cell);
      if (end - first > 2)
        throw bad_mesh(
            mesh.source,
            fmt::format("cells overlap at ({:g})", fmt::join(centroid(mesh.corners(facets[first].second.cell)), ", ")),
            "Mesh each part of the body once");
    }
  }
  std::ranges::sort(boundary, {}, [](const Facet& facet) { return std::pair(facet.cell, facet.opposite); });
  return boundary;
}

}  // namespace

template <std::size_t Dim>
BaseMesh<Dim>::BaseMesh(MeshData data, bool dissected)
    : source(data.source), groups(std::move(data.groups)), notes(std::move(data.notes)) {
  if (Dim == 2) require_flat(data);
  std::vector<Vector<Dim>> given_points(data.points.size());
  for (std::size_t p = 0; p < given_points.size(); ++p)
    std::copy_n(data.points[p].begin(), Dim, given_points[p].begin());
  const std::vector<Cell<Dim>> given_cells = distinct_cells(data, given_points);
  const std::vector<DissectionCode> given_codes =
      dissected ? dissect(given_points, given_cells) : std::vector<DissectionCode>(given_cells.size(), 0);

  std::vector<int> order(given_cells.size());
  std::iota(order.begin(), order.end(), 0);
  if (dissected) std::ranges::sort(order, {}, [&](int cell) { return given_codes[cell]; });
  std::vector<int> new_number(given_points.size(), -1);
  std::vector<int> flat = std::move(data.cells);  // for its memory
  flat.clear();
  codes.reserve(order.size());
  cells.reserve(order.size());
  for (const int given : order) {
    codes.push_back(given_codes[given]);
    for (int& vertex : cells.emplace_back(given_cells[given])) {
      if (new_number[vertex] < 0) {
        new_number[vertex] = static_cast<int>(points.size());
        points.push_back(given_points[vertex]);
      }
      vertex = new_number[vertex];
      flat.push_back(vertex);
    }
  }
  for (Group& group : groups) renumber(group, new_number);
  cell_incidence = Incidence(std::move(flat), Dim + 1, points.size());
  for (int vertex = 0; vertex < static_cast<int>(points.size()); ++vertex) {
    const std::span<const int> around = cell_incidence.around(vertex);
    cut_size += static_cast<int>((codes[around.front()] ^ codes[around.back()]) >> 63U);
  }

  Parts parts(cells.size());
  boundary = find_boundary(*this, parts);
  note_parts(*this, parts.leaders());
  std::vector<int> boundary_vertices;
  for (const Facet& facet : boundary) std::ranges::copy(vertices(facet), std::back_inserter(boundary_vertices));
  boundary_incidence = Incidence(std::move(boundary_vertices), Dim, points.size());
}

template <std::size_t Dim>
std::vector<int> BaseMesh<Dim>::locate(const std::vector<Vector<Dim>>& sought, double tolerance) const {
  std::vector<int> found(sought.size(), -1);
  std::vector<double> depths(sought.size(), -tolerance);
  for (int cell = 0; cell < static_cast<int>(cells.size()); ++cell) {
    const Ball<Dim> ball(corners(cell));
    for (std::size_t k = 0; k < sought.size(); ++k) {
      if (const Vector<Dim> offset = sought[k] - ball.centre; dot(offset, offset) > 2 * ball.radius * ball.radius)
        continue;
      if (const double depth = std::ranges::min(barycentric(corners(cell), sought[k])); depth > depths[k]) {
        depths[k] = depth;
        found[k] = cell;
      }
    }
  }
  return found;
}

template struct BaseMesh<2>;
template struct BaseMesh<3>;

}  // namespace amrc
