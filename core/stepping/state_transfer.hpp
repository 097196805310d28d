#pragma once

#include "processes/process.hpp"

namespace amrc {

// How a state gets onto a mesh. Each function is collective, and makes a new state, so a failure leaves the old one
// whole.

/// The state at t = 0, with the initial cracks cut.
template <std::size_t Dim>
State<Dim> initial_state(const Problem<Dim>& problem, const Processes<Dim>& processes, Mesh<Dim> mesh);

/// A state like `like` on another mesh, with the fields that Space::to_portable would give there.
template <std::size_t Dim>
State<Dim> state_on(const State<Dim>& like, const Processes<Dim>& processes, Mesh<Dim> mesh,
                    std::vector<std::uint8_t> coarsened, Fields portable);

/// Carries a state to another mesh of the same partition, keeping its cracks open and its fracture energy as it is.
template <std::size_t Dim>
State<Dim> transfer_state(State<Dim> state, const Processes<Dim>& processes, Mesh<Dim> mesh,
                          const std::vector<std::uint8_t>& broken_cells);

/// Carries a state to the same mesh in another partition.
template <std::size_t Dim>
State<Dim> migrate_state(const State<Dim>& state, const Processes<Dim>& processes, Mesh<Dim> mesh);

}  // namespace amrc
