#pragma once

#include <filesystem>

#include "input/document.hpp"
#include "stepping/simulation.hpp"

namespace amrc {

/// Writes the cracks of the last accepted step into a folder, as cracks.csv or in 3D as cracks.vtp. `length` is eps.
/// Returns, on the root, the summary's list of them. Collective.
Json write_cracks(Simulation& simulation, double length, const std::filesystem::path& folder, const Communicator& comm);

}  // namespace amrc
