// amrc-mesher: the child process in which a client has Gmsh mesh a geometry. Its last line is the reason for a failure.
//
//   amrc-mesher GEOMETRY OUT.msh SIZE FALLBACK_SIZE [curves]

#include <gmsh.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <iostream>
#include <stdexcept>

namespace {

/// Gmsh saves only what is in a group. Where there are none, each entity becomes one, under its own number.
void group_all(int dimension) {
  gmsh::vectorpair groups;
  gmsh::model::getPhysicalGroups(groups);
  for (int level = groups.empty() ? dimension - 1 : dimension; level <= dimension; ++level) {
    if (std::ranges::count(groups, level, &std::pair<int, int>::first) > 0) continue;
    gmsh::vectorpair entities;
    gmsh::model::getEntities(entities, level);
    for (const auto& [ignored, tag] : entities) gmsh::model::addPhysicalGroup(level, {tag}, tag);
  }
}

/// A slip in units would keep Gmsh busy for days.
void limit_size(int dimension, double size) {
  std::array<double, 6> box{};
  gmsh::model::getBoundingBox(-1, -1, box[0], box[1], box[2], box[3], box[4], box[5]);
  double cells = dimension == 2 ? 2.3 : 5;
  for (std::size_t i = 0; i < 3; ++i) cells *= std::max(1.0, (box.at(i + 3) - box.at(i)) / size);
  if (constexpr double most_cells = 2e8; cells > most_cells)
    throw std::runtime_error("the cells would be far too many. Check the units, or give mesh.size");
  gmsh::option::setNumber("Mesh.MeshSizeMax", size);
}

/// Refinement keeps the straight sides of the base cells, so they must follow a curve from the start.
void follow_curves(int dimension) {
  const double cells_per_circle = dimension == 2 ? 64 : 24;  // in 3D, a small fillet would else rule the mesh
  double given = 0;
  gmsh::option::getNumber("Mesh.MeshSizeFromCurvature", given);
  gmsh::option::setNumber("Mesh.MeshSizeFromCurvature", std::max(given, cells_per_circle));
}

void mesh(const std::string& geometry, const std::string& out, double size, double fallback, bool follows_curves) {
  gmsh::initialize(0, nullptr, false);
  gmsh::option::setNumber("General.Terminal", 0);
  gmsh::open(geometry);
  const int dimension = gmsh::model::getDimension();
  if (dimension < 2) throw std::runtime_error("it has no surface and no volume");
  std::string ending = geometry.substr(geometry.rfind('.'));
  std::ranges::transform(ending, ending.begin(), [](unsigned char letter) { return std::tolower(letter); });
  if (size == 0 && !ending.starts_with(".geo")) size = fallback;
  std::vector<int> types;
  gmsh::model::mesh::getElementTypes(types, dimension);
  if (size > 0) limit_size(dimension, size);
  if (types.empty() || size > 0) {
    if (follows_curves) follow_curves(dimension);
    gmsh::model::mesh::clear();
    gmsh::model::mesh::generate(dimension);
  }
  group_all(dimension);
  gmsh::option::setNumber("Mesh.MshFileVersion", 4.1);
  gmsh::option::setNumber("Mesh.Binary", 1);
  gmsh::write(out);
}

}  // namespace

int main(int argc, char** argv) {
  try {
    const std::vector<std::string> arguments(argv + 1, argv + argc);
    if (arguments.size() != 4 && arguments.size() != 5)
      throw std::runtime_error("this is a helper of amrc; use amrc mesh");
    mesh(arguments[0], arguments[1], std::stod(arguments[2]), std::stod(arguments[3]), arguments.back() == "curves");
    return 0;
  } catch (const std::exception& error) {
    std::cout << error.what() << '\n';
  } catch (...) {  // Gmsh before 4.9 throws strings and numbers
    std::string message;
    gmsh::logger::getLastError(message);
    std::cout << message << '\n';
  }
  return 1;
}
