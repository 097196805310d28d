#pragma once

#include <memory>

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
  /// At rest and intact.
  State(const Problem<Dim>& problem, Mesh<Dim> mesh);

  /// Carries everything over to another mesh, keeping the crack open and the fracture energy as it is. Collective.
  void move_to(Mesh<Dim> mesh, const std::vector<std::uint8_t>& broken_cells, double time);

  /// Moves to the same mesh in another partition. Collective.
  void migrate_to(Mesh<Dim> mesh);

  /// The sum of all increments, each taken on one mesh. The width of the coarse band is an artefact, so what happens in
  /// the wake is left out. Collective.
  [[nodiscard]] double fracture_energy() const;

  std::shared_ptr<const Stage<Dim>> stage;
  Fields fields;
  std::vector<double> previous_v;  ///< at the end of the last step
  double energy_offset = 0;        ///< the fracture energy less its integral on this mesh

 private:
  void smooth_around(const std::vector<std::uint8_t>& severed, double time);
};

}  // namespace amrc
