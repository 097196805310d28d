#pragma once

#include <vector>

#include "processes/state.hpp"

namespace amrc {

/// The cells that a patch must have, since contact or the equations of the single unknowns act on them. A tool needs
/// those that are within `margin` times their depth of it.
template <std::size_t Dim>
std::vector<int> constrained_cells(const State<Dim>& state, double margin);

}  // namespace amrc
