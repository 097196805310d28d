#include "readers/load_mesh.hpp"

#include <fmt/format.h>

#include "input/mesh_files.hpp"
#include "readers/fit.hpp"
#include "readers/formats.hpp"
#include "readers/spatial_fields.hpp"
#include "shapes/shape.hpp"

namespace amrc {

MeshData read_mesh(const FileSpec& file) {
  constexpr std::array readers = {read_gmsh, read_abaqus, read_exodus, read_xdmf,    read_dolfin, read_vtu,
                                  read_vtk,  read_med,    read_unv,    read_nastran, read_ansys,  read_medit};
  return readers.at(static_cast<std::size_t>(format_of(file)))(read_unpacked(file), file);
}

MeshData load_mesh(const Case& spec) {
  MeshData mesh = spec.mesh.file.name.empty() ? make_shape(spec.shape, spec.parameters) : read_mesh(spec.mesh.file);
  for (Vector<3>& point : mesh.points) point = spec.mesh.scale.value * point;
  mesh.notes.insert(mesh.notes.begin(), spec.notes.begin(), spec.notes.end());
  if (const double scale = spec.mesh.scale.value;
      scale != 1 && is_geometry(spec.mesh.file.name) && !spec.shape.size.text.empty())
    mesh.notes.push_back(
        {spec.shape.size.where,
         fmt::format("this is in the geometry's own unit. After mesh.scale it is {:.4g}, and the largest cell has a "
                     "size of {:.3g}",
                     scale * Expression(spec.shape.size, spec.parameters, Variables::none)(), largest_cell(mesh)),
         fmt::format("Divide it by {:g} if it was meant in the case's unit", scale)});
  std::map<std::string, SpatialField> fields;
  for (const FieldSource& source : spec.fields)
    fields[source.name] = source.picture.name.empty() ? cell_field(source, mesh) : picture_field(source, mesh);
  mesh.arrays.clear();
  if (spec.mesh.fit.value && spec.adapt.mode != AdaptMode::off && spec.model.fracture != Fracture::none)
    mesh = fit_to_length(std::move(mesh), spec.model.length);
  mesh.fields = std::move(fields);
  return mesh;
}

}  // namespace amrc
