#pragma once

#include <optional>

#include "adapt/indicator.hpp"

namespace amrc {

/// The places where v is about to move.
template <std::size_t Dim>
struct Hotspots {
  /// `drift` is the estimated change of v per node.
  Hotspots(const Indicator<Dim>& indicator, const std::vector<double>& drift);

  /// Whether one of them needs a node that is marked in `frozen`. Collective.
  [[nodiscard]] bool reach_frozen(const Mesh<Dim>& mesh, const std::vector<std::uint8_t>& frozen) const;

  /// Adds the places that `earlier` found on the same mesh.
  void include(const Hotspots& earlier);

  /// While some cracks run, the others hardly move. Leaves out what is far from those that run, and returns whether any
  /// does. Collective.
  bool keep_running(const Body<Dim>& body);

  std::vector<int> tips;         ///< cells
  std::vector<int> drifting;     ///< nodes
  std::vector<int> restless;     ///< the nodes that drift too far to stay frozen
  std::vector<int> running;      ///< the tips that are on the move
  std::vector<int> constrained;  ///< cells that the patch must have besides
};

/// Where a cell lies in a patch. A tip on the rim is too near the edge.
enum class Zone : std::uint8_t { outside, rim, core };

/// Which cells a patch takes.
struct PatchPlan {
  /// Collective.
  template <std::size_t Dim>
  PatchPlan(const Mesh<Dim>& mesh, std::vector<Zone> cell_zones)
      : zones(std::move(cell_zones)), cells(zones.size()), rim(zones.size()), frozen(mesh.points.size()) {
    for (std::size_t cell = 0; cell < zones.size(); ++cell) {
      cells[cell] = zones[cell] != Zone::outside;
      rim[cell] = zones[cell] != Zone::core;
      for (const int node : mesh.cells[cell]) frozen[node] |= 1 - cells[cell];
    }
    mesh.halo.unite(frozen);
  }

  std::vector<Zone> zones;
  std::vector<std::uint8_t> cells;
  std::vector<std::uint8_t> rim;
  std::vector<std::uint8_t> frozen;  ///< per node: it touches a cell outside
};

/// A patch around the hotspots, or none if sweeping the whole body costs about as little. Collective.
template <std::size_t Dim>
std::optional<PatchPlan> plan_patch(const Body<Dim>& body, const Hotspots<Dim>& hotspots);

}  // namespace amrc
