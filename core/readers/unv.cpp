// The universal file of I-DEAS, as Salome, NX and Gmsh write it. Its permanent groups become groups.

#include "readers/formats.hpp"
#include "readers/labelled_mesh.hpp"
#include "readers/line_scanner.hpp"

namespace amrc {
namespace {

/// Unlike other formats, this one lists the nodes of an edge between its corners.
struct Layout {
  Form form = Form::point;
  std::vector<std::size_t> corners;
};

bool is_beam(std::int64_t descriptor) { return descriptor >= 11 && descriptor <= 32; }

/// Null for a spring, a mass, a rigid element and the like.
std::optional<Layout> layout_of(std::int64_t descriptor, std::size_t nodes) {
  using enum Form;
  static const std::map<std::size_t, Layout> plane = {
      {3, {triangle, {0, 1, 2}}},         {6, {triangle, {0, 2, 4}}},         {7, {triangle, {0, 2, 4}}},
      {4, {quadrilateral, {0, 1, 2, 3}}}, {8, {quadrilateral, {0, 2, 4, 6}}}, {9, {quadrilateral, {0, 2, 4, 6}}},
      {12, {quadrilateral, {0, 3, 6, 9}}}};
  static const std::map<std::size_t, Layout> solid = {{4, {tetrahedron, {0, 1, 2, 3}}},
                                                      {10, {tetrahedron, {0, 2, 4, 9}}},
                                                      {5, {pyramid, {0, 1, 2, 3, 4}}},
                                                      {13, {pyramid, {0, 2, 4, 6, 12}}},
                                                      {6, {prism, {0, 1, 2, 3, 4, 5}}},
                                                      {15, {prism, {0, 2, 4, 9, 11, 13}}},
                                                      {8, {hexahedron, {0, 1, 2, 3, 4, 5, 6, 7}}},
                                                      {20, {hexahedron, {0, 2, 4, 6, 12, 14, 16, 18}}}};
  if (is_beam(descriptor)) return Layout{line, {0, nodes - 1}};
  const bool is_plane = descriptor >= 41 && descriptor <= 96;
  if (is_plane && descriptor % 10 == 3 && nodes == 9) return Layout{triangle, {0, 3, 6}};
  if (!is_plane && (descriptor < 101 || descriptor > 119) && descriptor != 312 && descriptor != 313)
    return std::nullopt;
  const auto& layouts = is_plane ? plane : solid;
  return layouts.contains(nodes) ? layouts.at(nodes) : Layout{};
}

class UnvReader {
 public:
  UnvReader(const std::string& text, const std::string& source) : in_(text, source), mesh_(source) {}

  MeshData read() {
    while (!in_.at_end()) {
      if (in_.word() != "-1") throw in_.error("expected the -1 that opens a dataset");
      read_dataset(in_.integer());
    }

    return mesh_.finish();
  }

 private:
  static constexpr std::int64_t end_of_dataset = -1;

  void read_dataset(std::int64_t number) {
    switch (number) {
      case 781:
      case 2411: return read_nodes();
      case 2412: return read_elements();
      case 2417:
      case 2429:
      case 2430:
      case 2432: return read_groups(0);
      case 2435:
      case 2452:
      case 2467:
      case 2477: return read_groups(2);
      case 15:
      case 71:
      case 780:
        throw in_.error(fmt::format("the obsolete dataset {} is not supported", number),
                        "Export datasets 2411 and 2412");
      default: return skip_dataset(number);
    }
  }

  void skip_dataset(std::int64_t number) {
    static const std::map<std::int64_t, const char*> mechanical = {{754, "constraints"},
                                                                   {755, "restraints"},
                                                                   {790, "loads"},
                                                                   {791, "restraints"},
                                                                   {1710, "materials"},
                                                                   {1714, "materials"},
                                                                   {1716, "materials"},
                                                                   {2437, "thicknesses and other properties"},
                                                                   {2448, "thicknesses and other properties"},
                                                                   {2470, "thicknesses and other properties"}};
    if (mechanical.contains(number)) mesh_.note_unread(mechanical.at(number));
    // Data are ten columns wide, so their own -1 stands further right.
    for (std::string_view line = in_.line(); trim(line) != "-1" || line.find('-') > 5;) line = in_.line();
  }

  void read_nodes() {
    for (std::int64_t label = in_.integer(); label != end_of_dataset; label = in_.integer()) {
      in_.skip(3);  // two coordinate systems, which only results use, and a colour
      mesh_.add_node(label, {in_.real(), in_.real(), in_.real()});
    }
  }

  void read_elements() {
    for (std::int64_t label = in_.integer(); label != end_of_dataset; label = in_.integer()) {
      const std::int64_t descriptor = in_.integer();
      in_.skip(3);  // properties and a colour
      std::int64_t left = in_.integer();
      if (left < 1) throw in_.error("an element has no nodes");
      in_.skip(is_beam(descriptor) ? 3 : 0);  // its orientation and sections
      std::vector<std::int64_t> nodes;
      for (; left > 0; --left) nodes.push_back(in_.integer());
      const std::optional<Layout> layout = layout_of(descriptor, nodes.size());
      if (!layout) {
        mesh_.note_type(std::to_string(descriptor));
        continue;
      }
      if (layout->corners.empty())
        throw in_.error(fmt::format("elements of type {} with {} nodes are not supported", descriptor, nodes.size()),
                        "Mesh with first-order elements");
      std::vector<std::int64_t> corners;
      for (const std::size_t corner : layout->corners) corners.push_back(nodes[corner]);
      mesh_.add_element(label, layout->form, corners, nodes.size());
    }
  }

  /// `spare_fields` follow the type and the label of each member.
  void read_groups(int spare_fields) {
    constexpr std::int64_t node_type = 7;
    constexpr std::int64_t element_type = 8;
    for (std::int64_t number = in_.integer(); number != end_of_dataset; number = in_.integer()) {
      in_.skip(6);  // its active sets
      std::int64_t left = in_.integer();
      const LabelledMesh::Set set{static_cast<int>(number), std::string(trim(in_.line())), ++groups_};
      for (; left > 0; --left) {
        const std::int64_t type = in_.integer();
        const std::int64_t label = in_.integer();
        in_.skip(spare_fields);
        if (type == node_type) mesh_.add_nodes(set, label, label);
        if (type == element_type) mesh_.add_elements(set, label, label);
      }
    }
  }

  LineScanner in_;
  LabelledMesh mesh_;
  int groups_ = 0;
};

}  // namespace

MeshData read_unv(const std::string& text, const FileSpec& file) { return UnvReader(text, file.name).read(); }

}  // namespace amrc
