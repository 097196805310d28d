#pragma once

#include <map>
#include <optional>

#include "adapt/indicator.hpp"
#include "mesh/bisection.hpp"

namespace amrc {

/// The paper's Algorithm 2: builds each mesh from the base mesh, fine within r of the active cells.
template <std::size_t Dim>
class Remesher {
 public:
  Remesher(const Problem<Dim>& problem, const Communicator& comm);

  /// The base mesh, or the uniform one. Collective.
  [[nodiscard]] Mesh<Dim> first_mesh() const;

  void start_step();

  /// In dynamics a tip is unloaded whenever a wave passes. So the active cells of a finished step are remembered, for
  /// as long as a wave needs to cross the window and return.
  void remember(const Indicator<Dim>& indicator, const AdaptSpec& adapt, double time);

  /// Whether an active cell is coarse. Collective.
  [[nodiscard]] static bool is_due(const Indicator<Dim>& indicator, const AdaptSpec& adapt);

  /// The mesh for the active cells, in the current partition. Collective.
  [[nodiscard]] Mesh<Dim> next_mesh(const Indicator<Dim>& indicator, const AdaptSpec& adapt);

  /// If one rank has too many of the cells of the last mesh made: that mesh again, in a new partition. Collective.
  [[nodiscard]] std::optional<Mesh<Dim>> rebalance(const Mesh<Dim>& mesh);

  /// The centres of the cells remembered, each with the time until which it is. Any rank may hold any of them.
  std::map<Vector<Dim>, double> recent;

 private:
  const Problem<Dim>& problem_;
  Communicator comm_;
  Window<Dim> window_;

  // A place that is coarsened and then flagged again stays fine for the rest of the step, so that the step cannot cycle
  // between two meshes.
  std::vector<std::uint8_t> coarsened_;  ///< per base cell
  std::vector<Vector<Dim>> held_;
};

}  // namespace amrc
