#pragma once

#include <cstdint>
#include <vector>

#include "mesh/simplex.hpp"

namespace amrc {

/// A cell's path in a binary tree that halves the mesh again and again along short cuts; the root's choice is the
/// highest bit. Cells sorted by code are in nested-dissection order: any range of them is a compact piece of the mesh.
using DissectionCode = std::uint64_t;

/// The low bits of a base cell's code are 0, and number its children.
inline constexpr int child_code_bits = 24;

template <std::size_t Dim>
std::vector<DissectionCode> dissect(const std::vector<Vector<Dim>>& points, const std::vector<Cell<Dim>>& cells);

}  // namespace amrc
