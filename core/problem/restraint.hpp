#pragma once

#include "problem/problem.hpp"

namespace amrc {

/// Settles which rigid motions are left. A rigid boundary loses the modes that other supports hold at its nodes. A
/// static body gets anchors against the motions that its supports leave free, if no load drives those. Throws an
/// InputError otherwise.
template <std::size_t Dim>
void restrain(Problem<Dim>& problem);

}  // namespace amrc
