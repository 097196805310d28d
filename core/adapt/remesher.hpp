#pragma once

#include <map>
#include <optional>

#include "adapt/grading.hpp"
#include "adapt/spots.hpp"

namespace amrc {

/// What shapes the next mesh besides the solution. Any rank may hold any of the places.
template <std::size_t Dim>
struct RemeshMemory {
  std::map<Vector<Dim>, double>
      recent{};  ///< the centres of cells that were active, each with the time it is held until
  // A place that is coarsened and then flagged again stays fine for the rest of the step, so that the step cannot cycle
  // between two meshes.
  std::vector<std::uint8_t> coarsened{};  ///< per base cell; true of own ones
  std::vector<Vector<Dim>> refined{};  ///< where the step has called for fine cells. A large base cell has many places
  std::vector<Vector<Dim>> held{};
  std::vector<Vector<Dim>> held_stressed{};

  std::vector<Spot<Dim>> spots{};
  bool has_only_spots = false;  ///< whether the last mesh was made for them, without a window
};

/// The paper's Algorithm 2: builds each mesh from the base mesh, fine within r of the active cells.
template <std::size_t Dim>
class Remesher {
 public:
  Remesher(const Problem<Dim>& problem, const Communicator& comm);

  /// The base mesh, refined at the initial cracks, or the uniform one. Collective.
  [[nodiscard]] Mesh<Dim> first_mesh();

  void start_step();

  /// Keeps the active cells of a finished step within the window until `time` + `hold_time(cell)`.
  void remember(const Indicator<Dim>& indicator, const AdaptSpec& adapt, double time,
                const std::function<double(std::size_t cell)>& hold_time);

  /// Whether an active cell is coarse, or a larger one may hide an active place. Collective.
  [[nodiscard]] static bool is_due(const Indicator<Dim>& indicator, const AdaptSpec& adapt);
  /// The same for one cell, which is not collective.
  [[nodiscard]] static bool is_due(const Indicator<Dim>& indicator, const AdaptSpec& adapt, std::size_t cell);

  /// The mesh for the active cells and the spots, in the current partition. Collective.
  [[nodiscard]] Mesh<Dim> next_mesh(const Indicator<Dim>& indicator, const Fields& fields, const AdaptSpec& adapt);

  /// If one rank has too many of the cells of the last mesh made: that mesh again, in a new partition. Collective.
  [[nodiscard]] std::optional<Mesh<Dim>> rebalance(const Mesh<Dim>& mesh);

  RemeshMemory<Dim> memory;

 private:
  using Points = std::vector<Vector<Dim>>;

  /// This rank's part of what the last mesh was made for.
  struct Places {
    Points active{};
    Points trail{};  ///< where a grown crack stays fine
    typename Grading<Dim>::Places graded{};
  };

  [[nodiscard]] Surroundings<Dim> surroundings(const Partition& partition) const;
  /// The mesh for the places. `active` holds those of them that the surroundings have gathered.
  [[nodiscard]] Mesh<Dim> make_mesh(const Partition& partition, const Surroundings<Dim>& around,
                                    const Neighbourhood<Dim>& active) const;
  [[nodiscard]] Mesh<Dim> make_mesh(const Partition& partition) const;
  /// Takes a coarse cell that is active, and holds it if it has been fine in this step.
  void note_flagged(int parent, const Vector<Dim>& centre, const Neighbourhood<Dim>& refined);
  /// On the root.
  [[nodiscard]] Points waiting_tips(const Indicator<Dim>& indicator) const;

  const Problem<Dim>& problem_;
  Communicator comm_;
  AdaptSpec adapt_;  ///< as it was for the last mesh
  Places places_;
  std::shared_ptr<const SpotWindow<Dim>> spots_ = std::make_shared<SpotWindow<Dim>>(std::vector<Spot<Dim>>());
};

}  // namespace amrc
