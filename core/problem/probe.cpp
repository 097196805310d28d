#include "problem/probe.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace amrc {

template <std::size_t Dim>
Probe<Dim>::Probe(const ProbeSpec& spec, const BaseMesh<Dim>& base) : name(spec.name), points(spec.points) {
  for (const Coordinates* end : {&spec.from, &spec.to})
    if (end->value.size() != Dim)
      throw InputError({end->where, fmt::format("the mesh has {} dimensions", Dim), "Give that many coordinates"});
  for (int k = 0; k < spec.points; ++k)
    for (std::size_t i = 0; i < Dim; ++i)
      points[k][i] = std::lerp(spec.from.value[i], spec.to.value[i], k / std::max(spec.points - 1.0, 1.0));

  base_cells = base.locate(points, 0.1);  // a point on a curved surface may lie a little outside the cells
  if (std::ranges::max(base_cells) < 0)
    throw InputError({spec.from.where, "the probe is outside the body", "Check the coordinates"});
}

template <std::size_t Dim>
Probe<Dim> Probe<Dim>::gauge(const ProbeSpec& spec, const BaseMesh<Dim>& base) {
  Probe ends(spec, base);
  if (std::ranges::min(ends.base_cells) < 0)
    throw InputError({(ends.base_cells[0] < 0 ? spec.from : spec.to).where, "this point is outside the body",
                      "Check the coordinates"});
  return ends;
}

template struct Probe<2>;
template struct Probe<3>;

}  // namespace amrc
