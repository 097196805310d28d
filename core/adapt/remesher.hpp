#pragma once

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

  /// Returns to the partition of an earlier mesh. Collective.
  void adopt(const Mesh<Dim>& mesh);

  /// Whether an active cell is coarse. Collective.
  [[nodiscard]] static bool is_due(const Indicator<Dim>& indicator, const AdaptSpec& adapt);

  /// The mesh for the active cells, in the current partition. Collective.
  [[nodiscard]] Mesh<Dim> next_mesh(const Indicator<Dim>& indicator, const AdaptSpec& adapt);

  /// If one rank has too many of the cells of the last mesh made: that mesh again, in a new partition. Collective.
  [[nodiscard]] std::optional<Mesh<Dim>> rebalance(const Mesh<Dim>& mesh);

 private:
  const Problem<Dim>& problem_;
  Communicator comm_;
  Partition partition_;
  Window<Dim> window_;

  // A place that is coarsened and then flagged again stays fine for the rest of the step, so that the step cannot cycle
  // between two meshes.
  std::vector<std::uint8_t> coarsened_;  ///< per base cell
  std::vector<Vector<Dim>> held_;
};

}  // namespace amrc
