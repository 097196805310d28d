#include "support/meshes.hpp"

#include <algorithm>
#include <random>

namespace amrc::test {
namespace {

void add_sides(MeshData& mesh) {
  constexpr std::array names = {"left", "right", "bottom", "top", "back", "front"};
  const auto corners = static_cast<std::size_t>(mesh.dimension) + 1;
  for (int side = 0; side < 2 * mesh.dimension; ++side) {
    Group group{.name = names.at(side), .number = side + 1, .dimension = mesh.dimension - 1};
    for (std::size_t first = 0; first < mesh.cells.size(); first += corners) {
      std::vector<int> facet;
      std::copy_if(&mesh.cells[first], &mesh.cells[first] + corners, std::back_inserter(facet),
                   [&](int vertex) { return mesh.points[vertex][side / 2] == side % 2; });
      if (facet.size() + 1 == corners) group.vertices.insert(group.vertices.end(), facet.begin(), facet.end());
    }
    mesh.groups.push_back(group);
  }
}

}  // namespace

MeshData grid(int dimension, std::array<int, 3> divisions, double jitter, unsigned seed) {
  std::mt19937 random(seed);
  std::uniform_real_distribution<double> shift(-jitter, jitter);
  if (dimension == 2) divisions[2] = 0;
  const std::array strides = {1, divisions[0] + 1, (divisions[0] + 1) * (divisions[1] + 1)};
  MeshData mesh{.source = "grid", .dimension = dimension};
  for (int vertex = 0; vertex < strides[2] * (divisions[2] + 1); ++vertex) {
    Vector<3>& point = mesh.points.emplace_back();
    bool starts_box = true;
    for (int axis = 0; axis < dimension; ++axis) {
      const int index = vertex / strides[axis] % (divisions[axis] + 1);
      point[axis] = (index + (index % divisions[axis] == 0 ? 0 : shift(random))) / divisions[axis];
      starts_box = starts_box && index < divisions[axis];
    }
    if (!starts_box) continue;
    std::array axes = {0, 1, 2};  // each order of the axes is a path across the box, and one simplex
    do {
      mesh.cells.push_back(vertex);
      for (int i = 0; i < dimension; ++i) mesh.cells.push_back(mesh.cells.back() + strides[axes[i]]);
    } while (std::next_permutation(axes.begin(), axes.begin() + dimension));
  }
  add_sides(mesh);
  return mesh;
}

}  // namespace amrc::test
