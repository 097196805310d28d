#pragma once

#include <map>
#include <memory>

#include "physics/fatigue.hpp"
#include "physics/momentum.hpp"
#include "physics/orientation.hpp"
#include "stepping/staggered.hpp"

namespace amrc {

/// All that belongs to one mesh of the whole body.
template <std::size_t Dim>
struct Stage {
  Stage(const Problem<Dim>& problem, Mesh<Dim> mesh, std::vector<std::uint8_t> coarsened_cells);

  Body<Dim> body;
  Conditions<Dim> conditions;
  std::vector<std::uint8_t> coarsened;  ///< per base cell: whether it has ever been, with damage in it
  std::vector<std::uint8_t> wake;       ///< per cell: coarse, in such a base cell
};

/// The solution at the end of a step, or on the way there. A copy is all that is needed to take a step back.
template <std::size_t Dim>
struct State {
  /// At t = 0.
  State(const Problem<Dim>& problem, Mesh<Dim> mesh);

  /// The state as it passes between meshes: arrays on the mesh's own nodes, and the rest of the displacement per cell.
  struct Arrays {
    std::map<std::string, std::pair<std::vector<double>, std::size_t>> nodal{};  ///< with their values per node
    std::vector<double> facet_offsets{};
  };
  static constexpr std::size_t offsets_per_cell = (Dim + 1) * Dim;

  [[nodiscard]] Arrays arrays() const;

  /// Takes a mesh with the arrays that belong to it. Collective.
  void assign(Mesh<Dim> mesh, std::vector<std::uint8_t> coarsened, Arrays given);

  /// Carries everything over to another mesh, keeping the crack open and the fracture energy as it is. Collective.
  void move_to(Mesh<Dim> mesh, const std::vector<std::uint8_t>& broken_cells);

  /// Moves to the same mesh in another partition. Collective.
  void migrate_to(Mesh<Dim> mesh);

  /// The sum of all increments, each taken on one mesh. The width of the coarse band is an artefact, so what happens in
  /// the wake is left out. Collective.
  [[nodiscard]] double fracture_energy() const;

  /// The same for the cracks' length, from that of the initial ones. With fatigue only. Collective.
  [[nodiscard]] double crack_length() const;

  /// Adds a finished step to what the material remembers. Returns the time that fatigue has jumped. Collective.
  double age();

  /// Sets the temperature, and the strain that it causes.
  void heat_to(std::vector<double> values);

  std::shared_ptr<const Stage<Dim>> stage;
  double time = 0;
  Fields fields;
  std::vector<double> temperature;

  // At the end of the last step.
  std::vector<double> previous_v;
  std::vector<double> previous_temperature;
  Motion motion;
  Orientation<Dim> orientation;
  Fatigue<Dim> fatigue;

  double energy_offset = 0;  ///< the fracture energy less its integral on this mesh
  double length_offset = 0;

 private:
  /// Calls `visit(name, array, values per node)` for each nodal array that the physics has.
  template <class Self, class Visit>
  static void for_each_array(Self& self, const Visit& visit);

  void start_motion();
  void cut_cracks();

  /// Derives the fields' values per cell from the nodal arrays.
  void update_cells();
  void smooth_around(const std::vector<std::uint8_t>& severed);
};

}  // namespace amrc
