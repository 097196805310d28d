#include "readers/load_mesh.hpp"

#include "input/text.hpp"
#include "mesh/gmsh_reader.hpp"
#include "shapes/shape.hpp"

namespace amrc {

MeshData load_mesh(const Case& spec) {
  if (spec.mesh.file.name.empty()) return make_shape(spec.shape, spec.parameters);
  return read_gmsh(read_file(spec.mesh.file.existing()), spec.mesh.file.name);
}

}  // namespace amrc
