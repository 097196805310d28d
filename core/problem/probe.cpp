#include "problem/probe.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace amrc {

template <std::size_t Dim>
Probe<Dim>::Probe(const ProbeSpec& spec, const BaseMesh<Dim>& base)
    : name(spec.name), points(spec.points), base_cells(spec.points, -1) {
  for (const Coordinates* end : {&spec.from, &spec.to})
    if (end->value.size() != Dim)
      throw InputError({end->where, fmt::format("the mesh has {} dimensions", Dim), "Give that many coordinates"});
  for (int k = 0; k < spec.points; ++k)
    for (std::size_t i = 0; i < Dim; ++i)
      points[k][i] = std::lerp(spec.from.value[i], spec.to.value[i], k / std::max(spec.points - 1.0, 1.0));

  // A point on a curved surface may lie a little outside the cells.
  std::vector<double> depths(points.size(), -0.1);
  for (int cell = 0; cell < static_cast<int>(base.cells.size()); ++cell) {
    const Corners<Dim> corners = base.corners(cell);
    double reach = 0;
    for (const Vector<Dim>& corner : corners)
      reach = std::max(reach, 1.5 * dot(corner - corners[0], corner - corners[0]));
    for (std::size_t k = 0; k < points.size(); ++k) {
      if (const Vector<Dim> offset = points[k] - corners[0]; dot(offset, offset) > reach) continue;
      if (const double depth = std::ranges::min(barycentric(corners, points[k])); depth > depths[k]) {
        depths[k] = depth;
        base_cells[k] = cell;
      }
    }
  }
  if (std::ranges::max(base_cells) < 0)
    throw InputError({spec.from.where, "the probe is outside the body", "Check the coordinates"});
}

template struct Probe<2>;
template struct Probe<3>;

}  // namespace amrc
