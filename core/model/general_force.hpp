#pragma once

#include "model/material.hpp"

namespace amrc {

/// Whether such a material is far from all for which delta has been checked.
bool has_doubtful_delta(const ModelSpec& model, const MaterialSpec& given, const Strength& strength);

/// Gives a material the exact force of a GeneralSurface, and the crack model with which its cracks take their
/// toughness. `tensile_energy` is W at the tensile strength, and is read only at finite strain.
void set_general_force(Material& material, const ModelSpec& model, const MaterialSpec& given, const Strength& strength,
                       double cell_size, double tensile_energy);

}  // namespace amrc
