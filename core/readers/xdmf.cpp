// XDMF 2 and 3, with data in the XML or in HDF5. All grids must share their nodes; whole-numbered attributes of cells
// become groups.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "input/text.hpp"
#include "readers/formats.hpp"
#include "readers/hdf5_file.hpp"
#include "readers/mesh_builder.hpp"
#include "readers/xml_file.hpp"

namespace amrc {
namespace {

using pugi::xml_node;

struct Topology {
  std::string_view name;
  int code;          ///< in a mixed topology
  ElementType type;  ///< with 0 nodes if the file gives their number
};

constexpr std::array<Topology, 23> topologies = {{{"polyvertex", 1, {Form::point, 0}},
                                                  {"polyline", 2, {Form::line, 0}},
                                                  {"polygon", 3, {Form::triangle, 0}},
                                                  {"triangle", 4, {Form::triangle, 3}},
                                                  {"quadrilateral", 5, {Form::quadrilateral, 4}},
                                                  {"tetrahedron", 6, {Form::tetrahedron, 4}},
                                                  {"pyramid", 7, {Form::pyramid, 5}},
                                                  {"wedge", 8, {Form::prism, 6}},
                                                  {"hexahedron", 9, {Form::hexahedron, 8}},
                                                  {"edge_3", 34, {Form::line, 3}},
                                                  {"quadrilateral_9", 35, {Form::quadrilateral, 9}},
                                                  {"triangle_6", 36, {Form::triangle, 6}},
                                                  {"quadrilateral_8", 37, {Form::quadrilateral, 8}},
                                                  {"tetrahedron_10", 38, {Form::tetrahedron, 10}},
                                                  {"pyramid_13", 39, {Form::pyramid, 13}},
                                                  {"wedge_15", 40, {Form::prism, 15}},
                                                  {"wedge_18", 41, {Form::prism, 18}},
                                                  {"hexahedron_20", 48, {Form::hexahedron, 20}},
                                                  {"hexahedron_27", 50, {Form::hexahedron, 27}},
                                                  {"tri_6", 36, {Form::triangle, 6}},
                                                  {"quad_8", 37, {Form::quadrilateral, 8}},
                                                  {"tet_10", 38, {Form::tetrahedron, 10}},
                                                  {"hex_20", 48, {Form::hexahedron, 20}}}};

/// The first of two attributes that is there, in lower case.
std::string word(xml_node node, const char* name, const char* other = "") {
  return lower_case(trim((node.attribute(name).empty() ? node.attribute(other) : node.attribute(name)).value()));
}

std::int64_t whole(double value) { return std::abs(value) < 1e15 ? std::llround(value) : -1; }

class XdmfReader {
 public:
  XdmfReader(const std::string& text, const FileSpec& file) : file_(file), xml_(text, file.name), mesh_(file.name) {}

  MeshData read() {
    for (const xml_node grid : xml_.root().child("Domain").children("Grid")) read_grid(grid);
    return mesh_.finish();
  }

 private:
  void read_grid(xml_node grid) {
    for (const xml_node inner : grid.children("Grid")) {
      read_grid(inner);
      if (word(grid, "CollectionType") == "temporal") break;
    }
    const xml_node topology = part_of(grid, "Topology");
    if (topology.empty()) return;
    read_points(part_of(grid, "Geometry"), grid);
    if (!elements_.contains(topology)) elements_[topology] = read_elements(topology);
    for (const xml_node attribute : parts_of(grid, "Attribute")) {
      if (word(attribute, "Center") != "cell" || !word(attribute, "ItemType").empty()) continue;
      const std::string name = attribute.attribute("Name").value();
      std::vector<double> values = read_data(attribute.child("DataItem"), attribute);
      mesh_.add_labels(name, elements_[topology], values, holds_integers(attribute));
      mesh_.add_array(file_, name, elements_[topology], [&] { return std::move(values); });
    }
  }

  [[nodiscard]] pugi::xpath_node_set select(xml_node from, const std::string& path) const {
    // Nested searches of the whole document would take for ever.
    if (path.size() > 500 || split(path, '[').size() > 8 || path.find("//", path.find('[')) != std::string::npos)
      throw xml_.error(from, "this reference is too involved");
    try {
      return from.select_nodes(path.c_str());
    } catch (const pugi::xpath_exception&) {
      throw xml_.error(from, fmt::format("\"{}\" is not a path", excerpt(path)));
    }
  }

  /// What a node refers to, or itself.
  [[nodiscard]] xml_node update(xml_node node) const {
    for (int hops = 0; !node.attribute("Reference").empty(); ++hops) {
      const xml_node target =
          select(node, word(node, "Reference") == "xml" ? node.child_value() : node.attribute("Reference").value())
              .first()
              .node();
      if (target.empty() || hops == 8) throw xml_.error(node, "this reference leads nowhere");
      node = target;
    }
    return node;
  }

  /// The path of an XInclude's pointer, which is xpointer(PATH) or element(/1/2).
  [[nodiscard]] std::string path_of(xml_node include) const {
    if (!std::string_view(include.attribute("href").value()).empty())
      throw xml_.error(include, "other XML files cannot be included", "Give the file that holds the mesh");
    const std::string_view pointer = trim(include.attribute("xpointer").value());
    const std::size_t open = pointer.find('(');
    if (open == std::string_view::npos || !pointer.ends_with(')')) throw xml_.error(include, "this includes nothing");
    const std::string_view inner = pointer.substr(open + 1, pointer.size() - open - 2);
    if (!pointer.starts_with("element")) return std::string(inner);
    std::string path;
    for (const std::string_view step : split(inner, '/'))
      if (!step.empty()) path += fmt::format("/*[{}]", step);
    return path;
  }

  /// A grid's own children of that name, and then those that it includes, under whatever prefix.
  [[nodiscard]] std::vector<xml_node> parts_of(xml_node grid, const std::string& name) const {
    std::vector<xml_node> parts;
    for (const xml_node own : grid.children(name.c_str())) parts.push_back(update(own));
    for (const xml_node include : grid.children()) {
      if (split(include.name(), ':').back() != "include") continue;
      for (const pugi::xpath_node& found : select(include, path_of(include)))
        if (found.node().name() == name) parts.push_back(update(found.node()));
    }
    return parts;
  }

  [[nodiscard]] xml_node part_of(xml_node grid, const std::string& name) const {
    const std::vector<xml_node> parts = parts_of(grid, name);
    return parts.empty() ? xml_node() : parts.front();
  }

  [[nodiscard]] bool holds_integers(xml_node attribute) const {
    const std::string type = word(update(attribute.child("DataItem")), "NumberType", "DataType");
    return type.ends_with("int") || type.ends_with("char");
  }

  [[nodiscard]] std::vector<double> read_data(xml_node given, xml_node parent) const {
    const xml_node item = update(given);
    if (item.empty()) throw xml_.error(parent, "there is no <DataItem>");
    const std::string format = word(item, "Format");
    const std::string kind = word(item, "ItemType");
    if ((!format.empty() && format != "xml" && format != "hdf") || (!kind.empty() && kind != "uniform"))
      throw xml_.error(item, "only plain arrays in XML or HDF5 are supported", "Save the mesh with HDF5");
    const std::string text(trim(item.child_value()));
    const std::size_t colon = text.rfind(':');
    if (format == "hdf" && colon == std::string::npos) throw xml_.error(item, "this is not FILE:DATASET");
    std::vector<double> values = format == "hdf"
                                     ? Hdf5File(file_.beside(text.substr(0, colon))).read(text.substr(colon + 1))
                                     : xml_.numbers(item, text);
    double count = 1;
    for (const double length : xml_.numbers(item, item.attribute("Dimensions").value())) count *= length;
    if (!item.attribute("Dimensions").empty() && count != static_cast<double>(values.size()))
      throw xml_.error(item, fmt::format("there are {} numbers, and Dimensions says {:g}", values.size(), count));
    return values;
  }

  void read_points(xml_node geometry, xml_node grid) {
    if (geometry.empty()) throw xml_.error(grid, "the grid has no <Geometry>");
    if (!geometries_.insert(geometry).second) return;
    const std::string type = word(geometry, "GeometryType", "Type");
    const bool apart = type == "x_y" || type == "x_y_z";
    if (!apart && !type.empty() && type != "xy" && type != "xyz")
      throw xml_.error(geometry, "the geometry is not a list of points", "Save the mesh as an unstructured one");
    const std::size_t width = type == "xy" || type == "x_y" ? 2 : 3;
    std::vector<double> all;
    for (const xml_node item : geometry.children("DataItem"))
      std::ranges::copy(read_data(item, geometry), std::back_inserter(all));
    if (all.size() % width != 0) throw xml_.error(geometry, "the coordinates do not make whole points");
    std::vector<Vector<3>> points(all.size() / width);
    for (std::size_t node = 0; node < points.size(); ++node)
      for (std::size_t axis = 0; axis < width; ++axis)
        points[node][axis] = all[apart ? axis * points.size() + node : node * width + axis];
    if (geometries_.size() > 1 && points != mesh_.points())
      throw xml_.error(geometry, "this grid has other nodes than the first", "Save one mesh in the file, in one piece");
    mesh_.points() = std::move(points);
  }

  std::vector<FileElement> read_elements(xml_node topology) {
    const std::string name = word(topology, "TopologyType", "Type");
    const std::vector<double> data = read_data(topology.child("DataItem"), topology);
    const std::int64_t offset = topology.attribute("BaseOffset").as_int();
    const int given_nodes = topology.attribute("NodesPerElement").as_int(name == "polyline" ? 2 : 1);
    const bool mixed = name == "mixed";
    std::vector<FileElement> elements;
    std::vector<std::int64_t> nodes;
    for (std::size_t next = 0; next < data.size(); next += nodes.size()) {
      const auto* known = mixed ? std::ranges::find(topologies, whole(data[next++]), &Topology::code)
                                : std::ranges::find(topologies, name, &Topology::name);
      if (known == topologies.end())
        throw xml_.error(topology, "this kind of element is not supported",
                         "Save an unstructured mesh of standard elements");
      std::int64_t count = known->type.nodes;
      if (count == 0) count = mixed && next < data.size() ? whole(data[next++]) : given_nodes;
      if (count < 1 || std::cmp_greater(count, data.size() - next) || (known->name == "polygon" && count > 4))
        throw xml_.error(topology, "the numbers do not make whole elements");
      nodes.resize(count);
      for (std::size_t i = 0; i < nodes.size(); ++i) nodes[i] = whole(data[next + i]) - offset;
      const Form form = known->name == "polygon" && count == 4 ? Form::quadrilateral : known->type.form;
      elements.push_back(mesh_.element(form, nodes));
      if (places_.insert(elements.back().key()).second) mesh_.add(elements.back(), nodes.size());
    }
    return elements;
  }

  FileSpec file_;
  XmlFile xml_;
  MeshBuilder mesh_;
  std::set<xml_node> geometries_;
  std::map<xml_node, std::vector<FileElement>> elements_;  ///< by topology
  std::set<std::array<int, 8>> places_;                    ///< a grid of labels lists the cells again
};

}  // namespace

MeshData read_xdmf(const std::string& bytes, const FileSpec& file) { return XdmfReader(bytes, file).read(); }

}  // namespace amrc
