#pragma once

#include <string>
#include <vector>

#include "input/case.hpp"

namespace amrc {

/// Whether a file's name marks it as .geo, STEP or another of Gmsh's geometries.
bool is_geometry(const std::string& name);

enum class MeshFormat { gmsh, abaqus, exodus, xdmf, dolfin, vtu, vtk, med, unv, nastran, ansys, medit };

/// Told by the content or, where that has no mark, by the name. Throws an InputError if it is none of these.
MeshFormat format_of(const FileSpec& file);

/// A mesh file's bytes, out of gzip if need be, and in UTF-8 if they are text.
std::string read_unpacked(const FileSpec& file);

/// The files of markers that lie beside a DOLFIN mesh.
std::vector<FileSpec> marker_files(const FileSpec& mesh);

/// The file that a deck includes at `where`, within `depth` others. It is added to `included`. Throws an InputError if
/// the inclusions seem endless.
FileSpec included_file(const FileSpec& deck, const std::string& reference, const Location& where, int depth,
                       std::vector<FileSpec>& included);

/// The other files that a mesh file needs: those that a deck includes, XDMF's data and DOLFIN's markers.
std::vector<FileSpec> companions(const FileSpec& mesh);

}  // namespace amrc
