#pragma once

#include <span>
#include <string>
#include <vector>

#include "mesh/mesh_data.hpp"

namespace amrc {

/// The one of `usable` that a word means, or null: by its name, its number, or either after "nodes:", "edges:",
/// "faces:" or "cells:". Throws an InputError if it may mean several that differ.
const Group* choose_group(std::span<const Group* const> usable, int dimension, const std::string& word,
                          const Location& where);

}  // namespace amrc
