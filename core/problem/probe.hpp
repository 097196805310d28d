#pragma once

#include <string>
#include <vector>

#include "input/case.hpp"
#include "mesh/base_mesh.hpp"

namespace amrc {

/// One [[probe]] of the case, bound to the base mesh.
template <std::size_t Dim>
struct Probe {
  /// Throws an InputError if none of its points is on the body.
  Probe(const ProbeSpec& spec, const BaseMesh<Dim>& base);

  /// One [[gauge]]. Throws an InputError unless both of its points are on the body.
  static Probe gauge(const ProbeSpec& spec, const BaseMesh<Dim>& base);

  [[nodiscard]] bool is_line() const { return points.size() > 1; }

  std::string name;
  std::vector<Vector<Dim>> points;
  std::vector<int> base_cells;  ///< per point, or -1 outside the body
};

}  // namespace amrc
