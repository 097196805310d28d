// amrc-mesher: the child process in which a client has Gmsh mesh a geometry. Its last line is the reason for a failure.
//
//   amrc-mesher GEOMETRY OUT.msh SIZE FALLBACK_SIZE [curves] [apart] [coarse]
//   amrc-mesher --case CASE OUT.msh [KEY=VALUE]...      with the case's text as standard input

#include <fmt/format.h>
#include <gmsh.h>

#include <algorithm>
#include <array>
#include <fstream>
#include <iostream>
#include <stdexcept>

#include "client/mesher/solids.hpp"
#include "client/mesher/units.hpp"
#include "input/coarse_start.hpp"
#include "input/text.hpp"
#include "support/geometry.hpp"
#include "support/process.hpp"

namespace amrc::mesher {
namespace {

double option(const char* name) {
  double value = 0;
  gmsh::option::getNumber(name, value);
  return value;
}

std::vector<double> sides_of_box(int dimension) {
  std::array<double, 6> box{};
  gmsh::model::getBoundingBox(-1, -1, box[0], box[1], box[2], box[3], box[4], box[5]);
  std::vector<double> sides = {box[3] - box[0], box[4] - box[1], box[5] - box[2]};
  std::ranges::sort(sides, std::greater());
  sides.resize(dimension);
  return sides;
}

/// A slip in units would keep Gmsh busy for days.
void limit_size(int dimension, double size) {
  double cells = dimension == 2 ? 2.3 : 5;
  for (const double side : sides_of_box(3)) cells *= std::max(1.0, side / size);
  if (constexpr double most_cells = 2e8; cells > most_cells)
    throw std::runtime_error("the cells would be far too many. Check the units, or give mesh.size");
  gmsh::option::setNumber("Mesh.MeshSizeMax", size);
}

/// Refinement keeps the straight sides of the base cells, so they must follow a curve from the start.
void follow_curves(int dimension) {
  const double cells_per_circle = dimension == 2 ? 64 : 24;  // in 3D, a small fillet would else rule the mesh
  gmsh::option::setNumber("Mesh.MeshSizeFromCurvature",
                          std::max(option("Mesh.MeshSizeFromCurvature"), cells_per_circle));
}

bool has_mesh(int dimension) {
  std::vector<int> types;
  gmsh::model::mesh::getElementTypes(types, dimension);
  return !types.empty();
}

/// Plugin(Crack) and its like leave entities that are only a mesh, and cannot be meshed again.
bool has_edited_mesh() {
  gmsh::vectorpair entities;
  gmsh::model::getEntities(entities);
  return std::ranges::any_of(entities, [](const auto& entity) {
    std::string type;
    gmsh::model::getType(entity.first, entity.second, type);
    return type.starts_with("Discrete");
  });
}

class Mesher {
 public:
  Mesher(std::string geometry, const Meshing& meshing) : geometry_(std::move(geometry)), meshing_(meshing) {}

  void write(const std::string& out) {
    gmsh::initialize(0, nullptr, false);
    gmsh::option::setNumber("General.Terminal", 0);
    open();
    const bool is_script = lower_case(std::filesystem::path(geometry_).extension().string()).starts_with(".geo");
    const double size = meshing_.size > 0 || is_script ? meshing_.size : fallback_size();
    const bool is_edited = has_mesh(dimension_) && has_edited_mesh();
    if (meshing_.joins && !is_edited) join();
    if (size > 0) limit_size(dimension_, size);
    if (!has_mesh(dimension_) || size > 0) {
      if (meshing_.follows_curves) follow_curves(dimension_);
      is_edited ? open() : generate();  // the script meshes itself again, now within the limits
    }
    if (size > 0) note_sizes(size);
    if (const std::string unit = is_script ? "" : foreign_unit(read_file(geometry_)); !unit.empty())
      notes_.push_back({fmt::format("its unit is the {}, and Gmsh has converted it to millimetres", excerpt(unit)),
                        "Give mesh.size in millimetres, and set mesh.scale if the case has another unit"});
    gmsh::option::setNumber("Mesh.MshFileVersion", 4.1);
    gmsh::option::setNumber("Mesh.Binary", 1);
    gmsh::write(out);
    append_notes(out);
  }

 private:
  [[nodiscard]] double fallback_size() const {
    const double coarse = coarsest_size(sides_of_box(dimension_));
    return meshing_.may_start_coarse && suits_coarse_start(coarse, meshing_.fallback) ? coarse : meshing_.fallback;
  }

  void open() {
    gmsh::clear();
    gmsh::open(geometry_);
    dimension_ = gmsh::model::getDimension();
    if (dimension_ < 2) throw std::runtime_error("it has no surface and no volume");
    notes_.clear();
    group_all(dimension_, notes_);
  }

  /// Parts that do not meet are left exactly as they were drawn.
  void join() {
    const int before = count_parts(dimension_);
    if (before < 2) return;
    const std::size_t noted = notes_.size();
    gmsh::model::mesh::clear();
    join_solids(dimension_, notes_);
    const int after = count_parts(dimension_);
    if (after >= before && notes_.size() == noted) return open();
    notes_.push_back({fmt::format("its {} separate solids were joined where they meet", before),
                      "mesh.join = false keeps them apart"});
  }

  void generate() const {
    gmsh::model::mesh::clear();
    gmsh::model::mesh::generate(dimension_);
  }

  void note_sizes(double size) {
    if (const double own = option("Mesh.MeshSizeMax"); own != size)
      notes_.push_back({fmt::format("it meshes itself with Mesh.MeshSizeMax = {:g}, so mesh.size has no effect", own),
                        "Remove one of the two"});
    if (const double factor = option("Mesh.MeshSizeFactor"); factor != 1)
      notes_.push_back(
          {fmt::format(
               "its Mesh.MeshSizeFactor multiplies all sizes by {:g}, so cells reach {:g}, for a mesh.size of {:g}",
               factor, factor * size, size),
           "Remove the factor, or divide mesh.size by it"});
  }

  /// In a section of the mesh, so that they reach the job's warnings. Other programs pass over it.
  void append_notes(const std::string& out) const {
    if (notes_.empty()) return;
    std::ofstream file(out, std::ios::app);
    file << "$AmrcNotes\n" << notes_.size() << '\n';
    for (const auto& [what, remedy] : notes_) file << what << '\t' << remedy << '\n';
    if (!(file << "$EndAmrcNotes\n" << std::flush)) throw std::runtime_error("cannot write " + out);
  }

  std::string geometry_;
  Meshing meshing_;
  int dimension_ = 0;
  std::vector<Note> notes_;
};

/// For a client that cannot read a case itself.
void mesh_case(const std::vector<std::string>& arguments) {
  const std::filesystem::path path = arguments[1];
  CaseSource source{.file_name = path,
                    .text = {std::istreambuf_iterator<char>(std::cin), {}},
                    .locate = [&](const std::string& name) { return path.parent_path() / name; }};
  std::transform(arguments.begin() + 3, arguments.end(), std::back_inserter(source.overrides), parse_setting);
  Case spec = parse_case(source);
  const ScratchFolder scratch;
  mesh_geometry(spec, scratch);
  write_file(arguments[2], read_file(spec.mesh.file.path));
}

void run(const std::vector<std::string>& arguments) {
  if (arguments.size() >= 3 && arguments[0] == "--case") return mesh_case(arguments);
  if (arguments.size() < 4) throw std::runtime_error("this is a helper of amrc; use amrc mesh");
  const auto has = [&](const char* word) {
    return std::find(arguments.begin() + 4, arguments.end(), word) != arguments.end();
  };
  Mesher(arguments[0], {std::stod(arguments[2]), std::stod(arguments[3]), has("curves"), !has("apart"), has("coarse")})
      .write(arguments[1]);
}

}  // namespace
}  // namespace amrc::mesher

int main(int argc, char** argv) {
  try {
    amrc::mesher::run({argv + 1, argv + argc});
    return amrc::exit_success;
  } catch (const std::exception& error) {
    std::cout << error.what() << '\n';
  } catch (...) {  // Gmsh before 4.9 throws strings and numbers
    std::string message;
    gmsh::logger::getLastError(message);
    std::cout << message << '\n';
  }
  return amrc::exit_failure;
}
