#include "readers/load_mesh.hpp"

#include "input/mesh_files.hpp"
#include "readers/fit.hpp"
#include "readers/formats.hpp"
#include "shapes/shape.hpp"

namespace amrc {

MeshData read_mesh(const FileSpec& file) {
  constexpr std::array readers = {read_gmsh, read_abaqus, read_exodus, read_xdmf, read_dolfin, read_vtu};
  return readers.at(static_cast<std::size_t>(format_of(file)))(read_unpacked(file), file);
}

MeshData load_mesh(const Case& spec) {
  MeshData mesh = spec.mesh.file.name.empty() ? make_shape(spec.shape, spec.parameters) : read_mesh(spec.mesh.file);
  for (Vector<3>& point : mesh.points) point = spec.mesh.scale.value * point;
  if (!spec.mesh.fit.value || spec.adapt.mode == AdaptMode::off || spec.model.fracture == Fracture::none) return mesh;
  return fit_to_length(std::move(mesh), spec.model.length);
}

}  // namespace amrc
