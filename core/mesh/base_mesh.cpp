#include "mesh/base_mesh.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "input/error.hpp"

namespace amrc {
namespace {

InputError bad_mesh(const std::string& source, std::string problem, std::string remedy) {
  return InputError({.where = {.file = source}, .problem = std::move(problem), .remedy = std::move(remedy)});
}

void require_flat(const MeshData& data) {
  Vector<3> low = data.points[data.cells[0]];
  Vector<3> high = low;
  for (const int vertex : data.cells)
    for (std::size_t i = 0; i < 3; ++i) {
      low[i] = std::min(low[i], data.points[vertex][i]);
      high[i] = std::max(high[i], data.points[vertex][i]);
    }
  if (high[2] - low[2] > 1e-9 * norm(high - low))
    throw bad_mesh(data.source, "the triangles do not lie in a plane of constant z",
                   "Turn a plate into the xy plane; for a solid, put its volume in a physical group and mesh it");
}

template <std::size_t Dim>
std::vector<Cell<Dim>> distinct_cells(const MeshData& data, const std::vector<Vector<Dim>>& points) {
  std::vector<Cell<Dim>> cells(data.cells.size() / (Dim + 1));
  for (std::size_t c = 0; c < cells.size(); ++c) {
    for (std::size_t a = 0; a <= Dim; ++a) cells[c][a] = data.cells[c * (Dim + 1) + a];
    std::ranges::sort(cells[c]);
  }
  std::ranges::sort(cells);
  cells.erase(std::unique(cells.begin(), cells.end()), cells.end());
  for (Cell<Dim>& cell : cells) {
    const Corners<Dim> corners = at_nodes(points, cell);
    const double volume = Shape<Dim>::of(corners).volume;
    double extent = 0;
    for (const Vector<Dim>& corner : corners) extent = std::max(extent, norm(corner - corners[0]));
    if (!std::isfinite(volume) || std::abs(volume) <= 1e-12 * std::pow(extent, Dim))
      throw bad_mesh(data.source, fmt::format("the cell at ({:g}) is flat", fmt::join(centroid(corners), ", ")),
                     "Repair or remesh that part");
    if (volume < 0) std::swap(cell[0], cell[1]);
  }
  return cells;
}

/// Renumbers a group's vertices, and drops the members that are not attached to the mesh.
void renumber(Group& group, const std::vector<int>& new_number) {
  const auto width = static_cast<std::size_t>(group.dimension) + 1;
  std::vector<int> kept;
  for (std::size_t first = 0; first < group.vertices.size(); first += width) {
    const auto member = std::span(group.vertices).subspan(first, width);
    if (std::ranges::all_of(member, [&](int vertex) { return new_number[vertex] >= 0; }))
      for (const int vertex : member) kept.push_back(new_number[vertex]);
  }
  group.vertices = std::move(kept);
}

}  // namespace

template <std::size_t Dim>
BaseMesh<Dim>::BaseMesh(MeshData data)
    : source(data.source), groups(std::move(data.groups)), notes(std::move(data.notes)) {
  if (Dim == 2) require_flat(data);
  std::vector<Vector<Dim>> given_points(data.points.size());
  for (std::size_t p = 0; p < given_points.size(); ++p)
    std::copy_n(data.points[p].begin(), Dim, given_points[p].begin());
  const std::vector<Cell<Dim>> given_cells = distinct_cells(data, given_points);
  const std::vector<DissectionCode> given_codes = dissect(given_points, given_cells);

  std::vector<int> order(given_cells.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](int cell) { return given_codes[cell]; });
  std::vector<int> new_number(given_points.size(), -1);
  std::vector<int> flat;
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

  std::vector<int> boundary_vertices;
  for (std::size_t c = 0; c < cells.size(); ++c)
    for (std::size_t opposite = 0; opposite <= Dim; ++opposite) {
      const std::array<int, Dim> facet = facet_of(cells[c], opposite);
      const int sides = cell_incidence.count(facet);
      if (sides > 2)
        throw bad_mesh(source, fmt::format("cells overlap at ({:g})", fmt::join(centroid(corners(c)), ", ")),
                       "Mesh each part of the body once");
      if (sides == 2) continue;
      boundary.push_back({static_cast<int>(c), static_cast<int>(opposite)});
      boundary_vertices.insert(boundary_vertices.end(), facet.begin(), facet.end());
    }
  boundary_incidence = Incidence(std::move(boundary_vertices), Dim, points.size());
}

template struct BaseMesh<2>;
template struct BaseMesh<3>;

}  // namespace amrc
