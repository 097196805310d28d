// Salome's MED, through HDF5. Each node and element has a family, which lists the groups that it is in.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "input/text.hpp"
#include "readers/formats.hpp"
#include "readers/hdf5_file.hpp"
#include "readers/mesh_builder.hpp"

namespace amrc {
namespace {

const std::map<std::string, ElementType>& med_types() {
  using enum Form;
  static const std::map<std::string, ElementType> types = {
      {"PO1", {point, 1}},         {"SE2", {line, 2}},          {"SE3", {line, 3}},        {"SE4", {line, 4}},
      {"TR3", {triangle, 3}},      {"TR6", {triangle, 6}},      {"TR7", {triangle, 7}},    {"QU4", {quadrilateral, 4}},
      {"QU8", {quadrilateral, 8}}, {"QU9", {quadrilateral, 9}}, {"TE4", {tetrahedron, 4}}, {"T10", {tetrahedron, 10}},
      {"PY5", {pyramid, 5}},       {"P13", {pyramid, 13}},      {"PE6", {prism, 6}},       {"P15", {prism, 15}},
      {"P18", {prism, 18}},        {"HE8", {hexahedron, 8}},    {"H20", {hexahedron, 20}}, {"H27", {hexahedron, 27}}};
  return types;
}

std::int64_t index_in(double value) { return std::abs(value) < 1e9 ? std::llround(value) : 0; }

class MedReader {
 public:
  explicit MedReader(const FileSpec& file) : file_(file), mesh_(file.name) {}

  MeshData read() {
    const std::vector<std::string> meshes = file_.list("/ENS_MAA");
    if (meshes.size() != 1)
      throw mesh_.error(fmt::format("the file holds {} meshes", meshes.size()), "Export one mesh by itself");
    const std::string root = "/ENS_MAA/" + meshes[0];
    if (file_.attribute(root, "TYP").value_or(0) != 0 || file_.attribute(root, "REP").value_or(0) != 0)
      throw mesh_.error("the mesh is structured, or its coordinates are not Cartesian",
                        "Export it as an unstructured one");
    // Since version 3, the mesh lies in a folder for each step in time. The first is the one to start from.
    const std::vector<std::string> steps = file_.list(root);
    const std::string folder = steps.empty() || !file_.list(root + "/NOE").empty() ? root : root + '/' + steps[0];
    for (const std::string& families : {"/FAS/" + meshes[0], root + "/FAS"})
      for (const char* kind : {"/ELEME", "/NOEUD"}) read_families(families + kind);
    read_nodes(folder + "/NOE");
    const std::string elements = folder + "/MAI/";
    for (const std::string& type : file_.list(elements)) read_elements(elements + type, type);
    return mesh_.finish();
  }

 private:
  void read_families(const std::string& folder) {
    constexpr std::size_t name_width = 80;
    for (const std::string& name : file_.list(folder)) {
      const std::string family = fmt::format("{}/{}", folder, name);
      std::vector<std::string>& groups = families_[file_.attribute(family, "NUM").value_or(0)];
      groups = file_.read_names(family + "/GRO/NOM", name_width);
      for (const std::string& group : groups) numbers_.try_emplace(group, static_cast<int>(numbers_.size()) + 1);
    }
  }

  /// One for each of `count` nodes or elements.
  [[nodiscard]] std::vector<double> families_in(const std::string& folder, std::size_t count) const {
    const std::vector<std::string> held = file_.list(folder);
    std::vector<double> families =
        std::ranges::count(held, "FAM") == 0 ? std::vector<double>(count) : file_.read(folder + "/FAM");
    if (families.size() != count) throw mesh_.error("the families do not match the nodes or the elements");
    return families;
  }

  /// A family that the file does not describe, as meshio leaves them, is a group by itself.
  void add_to_groups(const FileElement& member, std::int64_t family) {
    if (family == 0) return;
    const auto [known, is_new] = families_.try_emplace(family);
    if (is_new) known->second = {fmt::format("family:{}", family)};
    for (const std::string& name : known->second) {
      const bool is_named = numbers_.contains(name);
      MeshBuilder::Part& part = mesh_.part(dimension_of(member.form),
                                           is_named ? numbers_.at(name) : static_cast<int>(family), is_named ? 0 : 1);
      if (part.members.empty() && !name.empty()) part.group.name = name;
      part.group.is_node_set = member.form == Form::point;
      part.members.push_back(member);
    }
  }

  /// Here and for elements, the first value of all of them comes first, then the second, and so on.
  void read_nodes(const std::string& folder) {
    const std::vector<double> all = file_.read(folder + "/COO");
    const auto count = static_cast<std::size_t>(file_.attribute(folder + "/COO", "NBR").value_or(0));
    if (count == 0 || count > all.size() || (all.size() != 2 * count && all.size() != 3 * count))
      throw mesh_.error("the coordinates do not match the number of nodes");
    mesh_.points().resize(count);
    for (std::size_t i = 0; i < all.size(); ++i) mesh_.points()[i % count][i / count] = all[i];
    for (int node = 0; const double family : families_in(folder, count))
      add_to_groups({Form::point, {node++}}, index_in(family));
  }

  void read_elements(const std::string& folder, const std::string& name) {
    if (!med_types().contains(name))
      throw mesh_.error(fmt::format("elements of type {} are not supported", excerpt(name)),
                        "Mesh with standard elements");
    const ElementType type = med_types().at(name);
    const std::vector<double> all = file_.read(folder + "/NOD");
    const std::size_t count = all.size() / type.nodes;
    if (all.size() % type.nodes != 0) throw mesh_.error("the numbers do not make whole elements");
    const std::vector<double> families = families_in(folder, count);
    std::vector<std::int64_t> nodes(corners_of(type.form));
    for (std::size_t index = 0; index < count; ++index) {
      for (std::size_t corner = 0; corner < nodes.size(); ++corner)
        nodes[corner] = index_in(all[corner * count + index]) - 1;
      const FileElement element = mesh_.element(type.form, nodes);
      mesh_.add(element, type.nodes);
      add_to_groups(element, index_in(families[index]));
    }
  }

  Hdf5File file_;
  MeshBuilder mesh_;
  std::map<std::int64_t, std::vector<std::string>> families_;  ///< the groups of each
  std::map<std::string, int> numbers_;                         ///< which we give the groups
};

}  // namespace

MeshData read_med(const std::string& /*bytes*/, const FileSpec& file) { return MedReader(file).read(); }

}  // namespace amrc
