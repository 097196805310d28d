#pragma once

#include <string>
#include <vector>

#include "input/case.hpp"

namespace amrc {

/// Whether a file's name marks it as .geo, STEP or another of Gmsh's geometries.
bool is_geometry(const std::string& name);

enum class MeshFormat { gmsh, abaqus, exodus, xdmf, dolfin, vtu };

/// Told by the content. Throws an InputError if it is none of these.
MeshFormat format_of(const FileSpec& file);

/// A mesh file's bytes, out of gzip if need be, and in UTF-8 if they are text.
std::string read_unpacked(const FileSpec& file);

/// The files of markers that lie beside a DOLFIN mesh.
std::vector<FileSpec> marker_files(const FileSpec& mesh);

/// The other files that a mesh file needs: those that a deck includes, XDMF's data and DOLFIN's markers.
std::vector<FileSpec> companions(const FileSpec& mesh);

}  // namespace amrc
