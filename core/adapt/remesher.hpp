#pragma once

#include "adapt/indicator.hpp"
#include "adapt/transfer.hpp"

namespace amrc {

/// The paper's Algorithm 2: builds each mesh from the base mesh, fine within r of the active cells.
template <std::size_t Dim>
class Remesher {
 public:
  Remesher(const Problem<Dim>& problem, const Communicator& comm);

  /// The base mesh, or the uniform one. Collective.
  [[nodiscard]] Mesh<Dim> first_mesh() const;

  void start_step();

  /// Whether an active cell is coarse. Collective.
  [[nodiscard]] static bool is_due(const Indicator<Dim>& indicator, const AdaptSpec& adapt);

  /// Collective.
  [[nodiscard]] Mesh<Dim> next_mesh(const Indicator<Dim>& indicator, const AdaptSpec& adapt);

 private:
  const Problem<Dim>& problem_;
  Communicator comm_;
  Partition partition_;

  // A place that is coarsened and then flagged again stays fine for the rest of the step, so that the step cannot cycle
  // between two meshes.
  std::vector<std::uint8_t> coarsened_;  ///< per base cell
  std::vector<Vector<Dim>> held_;
};

}  // namespace amrc
