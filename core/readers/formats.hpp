#pragma once

#include <string>

#include "input/case.hpp"
#include "mesh/mesh_data.hpp"

namespace amrc {

// Each reader takes the bytes of a file, and throws an InputError that names it and the place. Counts in headers are
// never trusted for allocation: a false one runs into the end of the file.

MeshData read_gmsh(const std::string& bytes, const FileSpec& file);
MeshData read_abaqus(const std::string& text, const FileSpec& file);
MeshData read_exodus(const std::string& bytes, const FileSpec& file);
MeshData read_xdmf(const std::string& bytes, const FileSpec& file);
MeshData read_dolfin(const std::string& bytes, const FileSpec& file);
MeshData read_vtu(const std::string& bytes, const FileSpec& file);
MeshData read_vtk(const std::string& bytes, const FileSpec& file);
MeshData read_med(const std::string& bytes, const FileSpec& file);
MeshData read_unv(const std::string& text, const FileSpec& file);
MeshData read_nastran(const std::string& text, const FileSpec& file);
MeshData read_ansys(const std::string& text, const FileSpec& file);
MeshData read_medit(const std::string& text, const FileSpec& file);

}  // namespace amrc
