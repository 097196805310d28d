#pragma once

#include "input/case.hpp"
#include "support/scratch.hpp"

namespace amrc {

/// How a geometry is meshed. Its sizes are in the geometry's own unit, and 0 means none.
struct Meshing {
  double size = 0;      ///< bounds the cells
  double fallback = 0;  ///< bounds them where neither `size` nor the geometry does
  bool follows_curves = false;
  bool joins = true;              ///< solids that touch or overlap
  bool may_start_coarse = false;  ///< for a large body, the fallback gives way to a coarser size
};

/// If a file is a geometry, has amrc-mesher mesh it into `scratch` under the same name, and points `file` there. A .geo
/// file is code, so this is for the user's own side alone. Throws an InputError with Gmsh's complaint.
void mesh_geometry(FileSpec& file, const ScratchFolder& scratch, const Meshing& meshing = {});

/// The same for a case's file, as the case asks.
void mesh_geometry(Case& spec, const ScratchFolder& scratch);

}  // namespace amrc
