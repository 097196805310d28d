// Medit's .mesh, as text. The references of elements and of vertices become groups.

#include <cctype>
#include <utility>

#include "readers/formats.hpp"
#include "readers/line_scanner.hpp"
#include "readers/mesh_builder.hpp"

namespace amrc {
namespace {

const std::map<std::string, ElementType>& medit_types() {
  using enum Form;
  static const std::map<std::string, ElementType> types = {{"edges", {line, 2}},
                                                           {"edgesp2", {line, 3}},
                                                           {"triangles", {triangle, 3}},
                                                           {"trianglesp2", {triangle, 6}},
                                                           {"quadrilaterals", {quadrilateral, 4}},
                                                           {"quadrangles", {quadrilateral, 4}},
                                                           {"quadrilateralsq2", {quadrilateral, 9}},
                                                           {"tetrahedra", {tetrahedron, 4}},
                                                           {"tetrahedrap2", {tetrahedron, 10}},
                                                           {"pyramids", {pyramid, 5}},
                                                           {"prisms", {prism, 6}},
                                                           {"pentahedra", {prism, 6}},
                                                           {"hexahedra", {hexahedron, 8}},
                                                           {"hexaedra", {hexahedron, 8}},
                                                           {"hexahedraq2", {hexahedron, 27}}};
  return types;
}

class MeditReader {
 public:
  MeditReader(const std::string& text, const std::string& source) : in_(text, source), mesh_(source) {}

  MeshData read() {
    bool in_unread_section = false;
    for (std::string word = lower_case(in_.word()); word != "end"; word = lower_case(in_.word())) {
      if (!parse_number<double>(word)) {
        in_unread_section = !read_section(word);
      } else if (!in_unread_section) {
        throw in_.error("a section holds more than its count says");
      }
    }
    for (const auto& [type, reference, first] : elements_) {
      const FileElement element = mesh_.element(type.form, std::span(nodes_).subspan(first, type.nodes));
      mesh_.add(element, type.nodes);
      mesh_.part(dimension_of(type.form), reference).members.push_back(element);
    }
    return mesh_.finish();
  }

 private:
  struct Element {
    ElementType type;
    int reference = 0;
    std::size_t first_node = 0;
  };

  /// False for one that does not bear on the mesh, such as Ridges or Normals.
  bool read_section(const std::string& keyword) {
    if (keyword == "dimension") {
      dimension_ = in_.integer();
    } else if (keyword == "vertices") {
      read_vertices();
    } else if (medit_types().contains(keyword)) {
      read_elements(medit_types().at(keyword));
    } else if (std::isdigit(static_cast<unsigned char>(keyword.back())) != 0 &&
               medit_types().contains(keyword.substr(0, keyword.size() - 2))) {
      throw in_.error(fmt::format("{} are not supported", excerpt(keyword)),
                      "Mesh with elements of first or second order");
    } else {
      return false;
    }
    return true;
  }

  int reference() {
    const std::int64_t number = in_.integer();
    if (!std::in_range<int>(number)) throw in_.error("this reference is too large");
    return static_cast<int>(number);
  }

  void read_vertices() {
    if (dimension_ != 2 && dimension_ != 3) throw in_.error("the vertices do not follow a Dimension of 2 or 3");
    for (std::int64_t left = in_.integer(); left > 0; --left) {
      const FileElement vertex{Form::point, {static_cast<int>(mesh_.points().size())}};
      for (double& coordinate : std::span(mesh_.points().emplace_back()).first(dimension_)) coordinate = in_.real();
      const int number = reference();
      if (number == 0) continue;
      MeshBuilder::Part& part = mesh_.part(0, number);
      if (part.members.empty()) part.group.name = fmt::format("vertices:{}", number);
      part.group.is_node_set = true;
      part.members.push_back(vertex);
    }
  }

  void read_elements(const ElementType& type) {
    for (std::int64_t left = in_.integer(); left > 0; --left) {
      const std::size_t first = nodes_.size();
      for (int node = 0; node < type.nodes; ++node) nodes_.push_back(std::max<std::int64_t>(in_.integer(), 0) - 1);
      elements_.push_back({type, reference(), first});
    }
  }

  LineScanner in_;
  MeshBuilder mesh_;
  std::int64_t dimension_ = 0;
  std::vector<Element> elements_;  ///< they may come before the vertices
  std::vector<std::int64_t> nodes_;
};

}  // namespace

MeshData read_medit(const std::string& text, const FileSpec& file) { return MeditReader(text, file.name).read(); }

}  // namespace amrc
