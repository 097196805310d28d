#pragma once

#include <map>
#include <optional>

#include "adapt/grading.hpp"

namespace amrc {

/// The paper's Algorithm 2: builds each mesh from the base mesh, fine within r of the active cells.
template <std::size_t Dim>
class Remesher {
 public:
  Remesher(const Problem<Dim>& problem, const Communicator& comm);

  /// The base mesh, refined at the initial cracks, or the uniform one. Collective.
  [[nodiscard]] Mesh<Dim> first_mesh();

  void start_step();

  /// A tip is unloaded whenever a wave passes, and in each cycle of fatigue. So the active cells of a finished step are
  /// remembered, for as long as a wave needs to cross the window and return, or for more than a cycle.
  void remember(const Indicator<Dim>& indicator, const AdaptSpec& adapt, double time);

  /// Whether an active cell is coarse, or an oversize one may hide an active place. Collective.
  [[nodiscard]] static bool is_due(const Indicator<Dim>& indicator, const AdaptSpec& adapt);

  /// The mesh for the active cells, in the current partition. Collective.
  [[nodiscard]] Mesh<Dim> next_mesh(const Indicator<Dim>& indicator, const AdaptSpec& adapt);

  /// If one rank has too many of the cells of the last mesh made: that mesh again, in a new partition. Collective.
  [[nodiscard]] std::optional<Mesh<Dim>> rebalance(const Mesh<Dim>& mesh);

  /// The centres of the cells remembered, each with the time until which it is. Any rank may hold any of them.
  std::map<Vector<Dim>, double> recent;

 private:
  using Points = std::vector<Vector<Dim>>;

  /// `trail` is where a grown crack stays fine.
  void set_window(const std::shared_ptr<Neighbourhood<Dim>>& active, Points trail, Grading<Dim> grading,
                  const AdaptSpec& adapt);
  [[nodiscard]] Points waiting_fronts(const Indicator<Dim>& indicator) const;

  const Problem<Dim>& problem_;
  Communicator comm_;
  Window<Dim> window_;

  // A place that is coarsened and then flagged again stays fine for the rest of the step, so that the step cannot cycle
  // between two meshes.
  std::vector<std::uint8_t> coarsened_;  ///< per base cell
  Points held_;
  Points held_stressed_;
};

}  // namespace amrc
