// The XML of legacy DOLFIN, with the markers in it or in the files that dolfin-convert puts beside it.

#include <fmt/format.h>

#include <algorithm>

#include "input/mesh_files.hpp"
#include "readers/formats.hpp"
#include "readers/mesh_builder.hpp"
#include "readers/xml_file.hpp"

namespace amrc {
namespace {

using pugi::xml_node;

using FacetUses = std::map<std::array<int, 8>, int>;

/// How unlike lines or surfaces the marked facets are. First come their loose ends, with those that stray between the
/// boundary and the inside. The number that lie inside breaks a tie.
std::pair<int, int> disorder(const std::vector<FileElement>& facets, const std::vector<double>& values,
                             const FacetUses& uses) {
  std::map<double, std::vector<FileElement>> marked;
  for (std::size_t i = 0; i < facets.size(); ++i) marked[values[i]].push_back(facets[i]);
  marked.erase(std::ranges::max_element(marked, {}, [](const auto& entry) { return entry.second.size(); }));
  std::pair<int, int> total;
  for (const auto& [value, members] : marked) {
    std::set<std::array<int, 8>> loose;
    int inside = 0;
    for (const FileElement& facet : members) {
      inside += uses.at(facet.corners) - 1;
      for (std::size_t side = 0; side < sides_of(facet.form).size(); ++side)
        if (const auto [end, is_new] = loose.insert(facet.side(side).key()); !is_new) loose.erase(end);
    }
    total.first += static_cast<int>(loose.size()) + std::min(inside, static_cast<int>(members.size()) - inside);
    total.second += inside;
  }
  return total;
}

class DolfinReader {
 public:
  explicit DolfinReader(const std::string& source) : mesh_(source) {}

  void read_mesh(const XmlFile& xml) {
    const xml_node mesh = xml.root().child("mesh");
    const std::string type = mesh.attribute("celltype").value();
    if (type != "triangle" && type != "tetrahedron")
      throw xml.error(xml.root(), "there is no mesh of triangles or tetrahedra",
                      "Give the mesh's file, and not one of markers");
    form_ = type == "triangle" ? Form::triangle : Form::tetrahedron;
    const std::vector<xml_node> vertices = in_order(xml, mesh.child("vertices"), "vertex");
    for (const xml_node vertex : vertices)
      mesh_.points().push_back({xml.number<double>(vertex, "x"), xml.number<double>(vertex, "y"),
                                vertex.attribute("z").empty() ? 0 : xml.number<double>(vertex, "z")});
    for (const xml_node cell : in_order(xml, mesh.child("cells"), type.c_str())) {
      std::vector<std::int64_t> nodes(corners_of(form_));
      for (std::size_t i = 0; i < nodes.size(); ++i)
        nodes[i] = xml.number<std::int64_t>(cell, std::array{"v0", "v1", "v2", "v3"}[i]);
      std::ranges::sort(nodes);  // as DOLFIN numbers a cell's facets
      mesh_.add(cells_.emplace_back(mesh_.element(form_, nodes)), nodes.size());
    }
    for (const xml_node markers : mesh.child("domains").children()) read_markers(xml, markers, "markers");
  }

  /// Those of cells and of facets.
  void read_markers(const XmlFile& xml, xml_node markers, const char* default_name) {
    if (const xml_node inner = markers.child("mesh_value_collection"); !inner.empty()) markers = inner;
    const int below = dimension_of(form_) - std::clamp(markers.attribute("dim").as_int(), 0, 4);
    if (below != 0 && below != 1) return;
    std::vector<FileElement> elements;
    std::vector<double> values;
    for (const xml_node value : markers.children("value")) {
      const auto cell = xml.number<std::int64_t>(value, "cell_index");
      const auto local = xml.number<std::int64_t>(value, "local_entity");
      if (cell < 0 || cell >= std::ssize(cells_) || local < 0 || local >= corners_of(form_))
        throw xml.error(value, "the mesh has no such cell or facet");
      elements.push_back(below == 0 ? cells_[cell] : facet(cells_[cell], static_cast<int>(local)));
      values.push_back(xml.number<double>(value, "value"));
    }
    if (!markers.child("entity").empty()) {
      for (const xml_node entity : in_order(xml, markers, "entity"))
        values.push_back(xml.number<double>(entity, "value"));
      elements = below == 0 ? cells_ : number_facets(values);
      if (elements.size() != values.size())
        throw xml.error(markers, "these markers belong to another mesh", "Remove the file");
    }
    mesh_.add_labels(markers.attribute("name").as_string(default_name), elements, values);
  }

  MeshData finish() { return mesh_.finish(); }

 private:
  static std::vector<xml_node> in_order(const XmlFile& xml, xml_node parent, const char* name) {
    const auto children = parent.children(name);
    std::vector<xml_node> all(std::distance(children.begin(), children.end()));
    if (xml.number<std::int64_t>(parent, "size") != std::ssize(all))
      throw xml.error(parent, fmt::format("there are {} entries, and size says otherwise", all.size()));
    for (const xml_node child : children) {
      const auto index = xml.number<std::int64_t>(child, "index");
      if (index < 0 || index >= std::ssize(all) || !all[index].empty())
        throw xml.error(child, "this index is out of range, or repeated");
      all[index] = child;
    }
    return all;
  }

  [[nodiscard]] FileElement facet(const FileElement& cell, int opposite) const {
    FileElement made{form_ == Form::triangle ? Form::line : Form::triangle};
    for (int corner = 0; corner < dimension_of(form_); ++corner)
      made.corners[corner] = cell.corners[corner + (corner >= opposite ? 1 : 0)];
    return made;
  }

  /// The file does not say which facet has which number. Early versions of DOLFIN count them as they meet them, and
  /// later ones by their vertices. We take the order in which the marked ones make better lines or surfaces.
  std::vector<FileElement> number_facets(const std::vector<double>& values) {
    FacetUses uses;
    std::vector<FileElement> as_met;
    for (const FileElement& cell : cells_)
      for (int opposite = 0; opposite < corners_of(form_); ++opposite)
        if (++uses[facet(cell, opposite).corners] == 1) as_met.push_back(facet(cell, opposite));
    if (as_met.size() != values.size()) return as_met;
    std::vector<FileElement> sorted = as_met;
    std::ranges::sort(sorted, {}, &FileElement::corners);
    const bool is_early = disorder(as_met, values, uses) < disorder(sorted, values, uses);
    mesh_.note(fmt::format("its markers do not say how facets are numbered, and the order of {} DOLFIN fits them best",
                           is_early ? "early" : "recent"),
               "Check where the groups lie, with amrc mesh");
    return is_early ? as_met : sorted;
  }

  MeshBuilder mesh_;
  Form form_ = Form::triangle;
  std::vector<FileElement> cells_;
};

}  // namespace

MeshData read_dolfin(const std::string& bytes, const FileSpec& file) {
  DolfinReader reader(file.name);
  reader.read_mesh(XmlFile(bytes, file.name));
  for (const FileSpec& other : marker_files(file)) {
    const XmlFile xml(read_unpacked(other), other.name);
    reader.read_markers(xml, xml.root().first_child(), "region");
  }
  return reader.finish();
}

}  // namespace amrc
