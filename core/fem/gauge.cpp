#include "fem/gauge.hpp"

#include "mesh/cell_boxes.hpp"

namespace amrc {

template <std::size_t Dim>
GaugeWeights gauge_weights(const Body<Dim>& body, const Probe<Dim>& gauge) {
  const Mesh<Dim>& mesh = body.mesh;
  const CellBoxes<Dim> boxes(mesh);
  const Vector<Dim> line = gauge.points[1] - gauge.points[0];
  GaugeWeights found;
  for (std::size_t end = 0; end < 2; ++end) {
    const auto children = std::ranges::equal_range(mesh.parents, gauge.base_cells[end]);
    if (children.empty()) continue;  // another rank has the point
    const std::size_t first = children.begin() - mesh.parents.begin();
    const int cell = found.cells.emplace_back(boxes.holder(first, first + children.size(), gauge.points[end]));
    const Vector<Dim + 1> weights =
        ((end == 0 ? -1 : 1) / norm(line)) * barycentric(mesh.corners(cell), gauge.points[end]);
    for (std::size_t a = 0; a <= Dim; ++a)
      for (std::size_t i = 0; i < Dim; ++i)
        found.weights.emplace_back(mesh.cells[cell][a] * Dim + i, weights[a] * line[i]);
  }
  return found;
}

template GaugeWeights gauge_weights(const Body<2>&, const Probe<2>&);
template GaugeWeights gauge_weights(const Body<3>&, const Probe<3>&);

}  // namespace amrc
