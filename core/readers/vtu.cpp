// VTK's unstructured grids, XML and legacy, through VTK. Whole-numbered arrays of cells become groups.

#include <fmt/format.h>
#include <vtkCellArray.h>
#include <vtkCellData.h>
#include <vtkCellType.h>
#include <vtkDataArray.h>
#include <vtkIdList.h>
#include <vtkLogger.h>
#include <vtkNew.h>
#include <vtkStringOutputWindow.h>
#include <vtkUnsignedCharArray.h>
#include <vtkUnstructuredGrid.h>
#include <vtkUnstructuredGridReader.h>
#include <vtkXMLUnstructuredGridReader.h>

#include "input/text.hpp"
#include "readers/formats.hpp"
#include "readers/hdf5_file.hpp"
#include "readers/mesh_builder.hpp"
#include "readers/xml_file.hpp"

namespace amrc {
namespace {

std::optional<Form> vtk_form(int type, std::size_t nodes) {
  switch (type) {
    case VTK_VERTEX: return Form::point;
    case VTK_LINE:
    case VTK_QUADRATIC_EDGE:
    case VTK_CUBIC_LINE:
    case VTK_LAGRANGE_CURVE: return Form::line;
    case VTK_TRIANGLE:
    case VTK_QUADRATIC_TRIANGLE:
    case VTK_BIQUADRATIC_TRIANGLE:
    case VTK_LAGRANGE_TRIANGLE: return Form::triangle;
    case VTK_QUAD:
    case VTK_PIXEL:
    case VTK_QUADRATIC_QUAD:
    case VTK_BIQUADRATIC_QUAD:
    case VTK_LAGRANGE_QUADRILATERAL: return Form::quadrilateral;
    case VTK_TETRA:
    case VTK_QUADRATIC_TETRA:
    case VTK_LAGRANGE_TETRAHEDRON: return Form::tetrahedron;
    case VTK_PYRAMID:
    case VTK_QUADRATIC_PYRAMID: return Form::pyramid;
    case VTK_WEDGE:
    case VTK_QUADRATIC_WEDGE:
    case VTK_BIQUADRATIC_QUADRATIC_WEDGE:
    case VTK_LAGRANGE_WEDGE: return Form::prism;
    case VTK_HEXAHEDRON:
    case VTK_VOXEL:
    case VTK_QUADRATIC_HEXAHEDRON:
    case VTK_TRIQUADRATIC_HEXAHEDRON:
    case VTK_LAGRANGE_HEXAHEDRON: return Form::hexahedron;
    case VTK_POLYGON:
      return nodes > 4 ? std::nullopt : std::optional(nodes == 3 ? Form::triangle : Form::quadrilateral);
    default: return std::nullopt;
  }
}

/// VTK trusts the header, so we look at it first.
void check_header(const std::string& bytes, const std::string& name) {
  const std::size_t appended = bytes.find("<AppendedData");
  const XmlFile xml(appended == std::string::npos ? bytes : bytes.substr(0, appended) + "</VTKFile>", name);
  const pugi::xml_node piece = xml.root().child("UnstructuredGrid").child("Piece");
  if (piece.empty() || !piece.next_sibling("Piece").empty())
    throw xml.error(xml.root(), "this is not an unstructured grid in one piece",
                    "Save one .vtu file, after Clean to Grid in ParaView if there were pieces");
  if (appended != std::string::npos && bytes.find("</AppendedData>", appended) == std::string::npos)
    throw xml.error(piece, "the file is cut short");
  for (const char* count : {"NumberOfPoints", "NumberOfCells"})
    if (!is_plausible(xml.number<double>(piece, count), bytes.size()))
      throw xml.error(piece, fmt::format("{} is more than the file can hold", count));
}

std::vector<FileElement> read_cells(vtkUnstructuredGrid& grid, MeshBuilder& mesh) {
  std::vector<FileElement> elements;
  const vtkNew<vtkIdList> ids;
  for (vtkIdType cell = 0; cell < grid.GetNumberOfCells(); ++cell) {
    grid.GetCellPoints(cell, ids);
    const std::vector<std::int64_t> nodes(ids->begin(), ids->end());
    const int type = grid.GetCellType(cell);
    const std::optional<Form> form = vtk_form(type, nodes.size());
    if (!form)
      throw mesh.error(fmt::format("cells of VTK's type {} are not supported", type),
                       "Apply Tetrahedralize in ParaView");
    FileElement& element = elements.emplace_back(mesh.element(*form, nodes));
    if (type == VTK_PIXEL || type == VTK_VOXEL) {
      std::swap(element.corners[2], element.corners[3]);
      std::swap(element.corners[6], element.corners[7]);
    }
    mesh.add(element, nodes.size());
  }
  return elements;
}

/// meshio keeps the names of Gmsh's groups as arrays of a number and a dimension.
void name_groups(vtkFieldData& fields, MeshData& mesh) {
  for (int index = 0; index < fields.GetNumberOfArrays(); ++index) {
    vtkDataArray* array = fields.GetArray(index);
    if (array == nullptr || array->GetNumberOfValues() != 2 || array->GetName() == nullptr) continue;
    for (Group& group : mesh.groups)
      if (group.name == array->GetVariantValue(0).ToString() && group.dimension == array->GetVariantValue(1).ToInt())
        group.name = valid_utf8(array->GetName());
  }
}

/// The legacy reader trusts its counts too, and does not compare them with each other.
void check_legacy_header(const std::string& bytes, const MeshBuilder& mesh) {
  const std::string text = lower_case(bytes);
  if (text.find("unstructured_grid") > 2000)
    throw mesh.error("this is not an unstructured grid", "Save one, after Clean to Grid in ParaView");
  for (const std::string_view word : {"\npoints ", "\ncells ", "\ncell_types ", "\ncell_data ", "\npoint_data "}) {
    const std::size_t at = text.find(word);
    if (at == std::string::npos) continue;
    const std::string_view rest = std::string_view(text).substr(at + word.size());
    for (const std::string_view field : split_fields(rest.substr(0, rest.find('\n')), ' '))
      if (const double count = parse_number<double>(field).value_or(0);
          count < 0 || count > static_cast<double>(bytes.size()))
        throw mesh.error(fmt::format("the count of {} is more than the file can hold", trim(word)));
  }
}

std::vector<double> values_of(vtkDataArray& array) {
  const int components = array.GetNumberOfComponents();
  std::vector<double> values(array.GetNumberOfValues());
  for (vtkIdType i = 0; i < std::ssize(values); ++i)
    values[i] = array.GetComponent(i / components, static_cast<int>(i % components));
  return values;
}

MeshData read_grid(vtkUnstructuredGrid& grid, const FileSpec& file, MeshBuilder& mesh) {
  if (grid.GetNumberOfCells() == 0 || !grid.GetCells()->IsValid())
    throw mesh.error("the file is damaged, or has no cells");
  mesh.points().resize(grid.GetNumberOfPoints());
  for (vtkIdType node = 0; node < grid.GetNumberOfPoints(); ++node) grid.GetPoint(node, mesh.points()[node].data());
  const std::vector<FileElement> elements = read_cells(grid, mesh);
  for (int index = 0; index < grid.GetCellData()->GetNumberOfArrays(); ++index) {
    vtkDataArray* array = grid.GetCellData()->GetArray(index);
    if (array == nullptr || array->GetName() == nullptr) continue;
    mesh.add_array(file, array->GetName(), elements, [&] { return values_of(*array); });
    if (array->GetNumberOfComponents() != 1) continue;
    mesh.add_labels(array->GetName(), elements, values_of(*array),
                    array->GetDataType() != VTK_FLOAT && array->GetDataType() != VTK_DOUBLE);
  }
  // Some programs write each cell with nodes of its own, for plotting. Merging them would close any slit.
  if (elements.size() > 8 && grid.GetNumberOfPoints() == grid.GetCells()->GetNumberOfConnectivityIds())
    throw mesh.error("no two cells share a node", "Join them by Clean to Grid in ParaView, which also closes slits");
  MeshData made = mesh.finish();
  name_groups(*grid.GetFieldData(), made);
  return made;
}

}  // namespace

MeshData read_vtu(const std::string& bytes, const FileSpec& file) {
  check_header(bytes, file.name);
  MeshBuilder mesh(file.name);
  vtkObject::GlobalWarningDisplayOff();
  vtkLogger::SetStderrVerbosity(vtkLogger::VERBOSITY_OFF);
  const vtkNew<vtkXMLUnstructuredGridReader> reader;
  reader->ReadFromInputStringOn();
  reader->SetInputString(bytes);
  reader->Update();
  return read_grid(*reader->GetOutput(), file, mesh);
}

MeshData read_vtk(const std::string& bytes, const FileSpec& file) {
  MeshBuilder mesh(file.name);
  check_legacy_header(bytes, mesh);
  if (bytes.size() > std::numeric_limits<int>::max()) throw mesh.error("it is larger than 2 GiB", "Save it as .vtu");
  // The reader only warns of data that are missing, and goes on with whatever its memory held.
  const vtkNew<vtkStringOutputWindow> complaints;
  vtkOutputWindow::SetInstance(complaints);
  vtkObject::GlobalWarningDisplayOn();
  vtkLogger::SetStderrVerbosity(vtkLogger::VERBOSITY_OFF);
  const vtkNew<vtkUnstructuredGridReader> reader;
  reader->ReadFromInputStringOn();
  reader->SetBinaryInputString(bytes.data(), static_cast<int>(bytes.size()));
  reader->ReadAllScalarsOn();
  reader->ReadAllFieldsOn();
  reader->ReadAllVectorsOn();
  reader->Update();
  vtkOutputWindow::SetInstance(nullptr);
  vtkUnstructuredGrid& grid = *reader->GetOutput();
  if (!complaints->GetOutput().empty() ||
      (grid.GetNumberOfCells() > 0 && grid.GetCellTypesArray()->GetNumberOfValues() != grid.GetNumberOfCells()))
    throw mesh.error("the file is damaged or cut short");
  return read_grid(grid, file, mesh);
}

}  // namespace amrc
