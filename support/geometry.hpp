#pragma once

#include "input/case.hpp"
#include "support/scratch.hpp"

namespace amrc {

/// If a file is a geometry, has amrc-mesher mesh it into `scratch` under the same name, and points `file` there. A .geo
/// file is code, so this is for the user's own side alone. `size` bounds the cells, and `fallback` does where neither
/// it nor the geometry does; 0 means none. Throws an InputError with Gmsh's complaint.
void mesh_geometry(FileSpec& file, const ScratchFolder& scratch, double size = 0, double fallback = 0,
                   bool follows_curves = false);

/// The same for a case's file, with its sizes.
void mesh_geometry(Case& spec, const ScratchFolder& scratch);

}  // namespace amrc
