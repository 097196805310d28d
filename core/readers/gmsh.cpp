// Gmsh's .msh, versions 2, 4.0 and 4.1, as text or binary.

#include <unordered_map>

#include "readers/formats.hpp"
#include "readers/gmsh_scanner.hpp"
#include "readers/mesh_builder.hpp"

namespace amrc {
namespace {

/// Gmsh's numbers for the elements of one form, by rising order.
struct Series {
  Form form;
  int edges;
  int (*nodes)(int order);      ///< of a complete element
  std::vector<int> complete;    ///< from the first order
  std::vector<int> incomplete;  ///< from the second, with nodes on their edges only
};

const std::map<int, ElementType>& element_types() {
  using enum Form;
  // clang-format off
  static const std::vector<Series> all = {
      {point, 0, [](int) { return 1; }, {15}, {}},
      {line, 1, [](int p) { return p + 1; }, {1, 8, 26, 27, 28, 62, 63, 64, 65, 66}, {}},
      {triangle, 3, [](int p) { return (p + 1) * (p + 2) / 2; },
       {2, 9, 21, 23, 25, 42, 43, 44, 45, 46}, {9, 20, 22, 24, 52, 53, 54, 55, 56}},
      {quadrilateral, 4, [](int p) { return (p + 1) * (p + 1); },
       {3, 10, 36, 37, 38, 47, 48, 49, 50, 51}, {16, 39, 40, 41, 57, 58, 59, 60, 61}},
      {tetrahedron, 6, [](int p) { return (p + 1) * (p + 2) * (p + 3) / 6; },
       {4, 11, 29, 30, 31, 71, 72, 73, 74, 75}, {11, 137, 32, 33, 79, 80, 81, 82, 83}},
      {pyramid, 8, [](int p) { return (p + 1) * (p + 2) * (2 * p + 3) / 6; },
       {7, 14, 118, 119, 120, 121, 122, 123, 124}, {19, 125, 126, 127, 128, 129, 130, 131}},
      {prism, 9, [](int p) { return (p + 1) * (p + 1) * (p + 2) / 2; },
       {6, 13, 90, 91, 106, 107, 108, 109, 110}, {18, 111, 112, 113, 114, 115, 116, 117}},
      {hexahedron, 12, [](int p) { return (p + 1) * (p + 1) * (p + 1); },
       {5, 12, 92, 93, 94, 95, 96, 97, 98}, {17, 99, 100, 101, 102, 103, 104, 105}}};
  // clang-format on
  static const std::map<int, ElementType> types = [] {
    std::map<int, ElementType> made;
    for (const Series& series : all) {
      for (int order = 0; const int type : series.complete) made[type] = {series.form, series.nodes(++order)};
      for (int inner = 0; const int type : series.incomplete)
        made[type] = {series.form, corners_of(series.form) + series.edges * ++inner};
    }
    return made;
  }();
  return types;
}

class GmshReader {
 public:
  GmshReader(std::string_view bytes, const FileSpec& file) : file_(file), in_(bytes, file.name), mesh_(file.name) {}

  MeshData read() {
    while (!in_.at_end()) read_section(std::string(in_.word()));
    return mesh_.finish();
  }

 private:
  enum class Version { unknown, two, four_zero, four_one };

  void read_section(const std::string& name) {
    if (!name.starts_with('$')) throw in_.error("expected a section, such as $Nodes");
    const std::string end = "$End" + name.substr(1);
    if (name == "$MeshFormat") {
      read_format();
    } else if (name == "$PhysicalNames") {
      read_names();
    } else if (name == "$Entities" || name == "$PartitionedEntities") {
      read_entities(name != "$Entities");
    } else if (name == "$Nodes" || name == "$ParametricNodes") {
      version_ == Version::two ? read_node_list(name != "$Nodes") : read_node_blocks();
    } else if (name == "$Elements") {
      version_ == Version::two ? read_element_list() : read_element_blocks();
    } else if (name == "$ElementData" && !file_.arrays.empty()) {
      read_element_data();
    } else if (name == "$AmrcNotes") {
      read_notes();
    } else if (name == "$AmrcNodeSets") {
      for (auto left = in_.written<std::uint64_t>(); left > 0; --left)
        mesh_.part(0, in_.written<int>()).group.is_node_set = true;
    } else {
      if (name == "$Periodic")
        mesh_.note("its periodic sides are not tied to each other", "Give each side its own conditions");
      return in_.skip_past(end);
    }
    if (in_.word() != end) throw in_.error(fmt::format("{} holds more than its header says", name));
  }

  /// What amrc-mesher has to say of a geometry: a line each, with a tab before the remedy.
  void read_notes() {
    for (auto left = in_.written<std::uint64_t>(); left > 0 && !in_.at_end(); --left) {
      const std::vector<std::string_view> parts = split(in_.rest_of_line(), '\t');
      mesh_.note(std::string(parts.front()), std::string(parts.back()));
    }
  }

  void read_format() {
    const auto version = in_.written<double>();
    if (version < 2 || version > 4.1 || (version >= 3 && version < 4))
      throw in_.error(fmt::format("version {} is not supported", version),
                      "Convert it: gmsh FILE -save -format msh41 -o NEW.msh");
    version_ = version < 3 ? Version::two : version == 4.1 ? Version::four_one : Version::four_zero;
    const bool binary = in_.written<int>() != 0;
    narrow_ = in_.written<int>() == 4 && binary && version_ == Version::four_one;
    if (binary) in_.start_binary();
  }

  std::uint64_t count() { return narrow_ ? in_.number<std::uint32_t>() : in_.number<std::uint64_t>(); }
  std::uint64_t tag() {
    return version_ == Version::four_one || !in_.is_binary() ? count() : in_.number<std::uint32_t>();
  }

  /// A sign gives an orientation, which we do not need.
  int group_number() { return std::abs(std::max(in_.number<int>(), -std::numeric_limits<int>::max())); }

  void read_names() {
    for (auto left = in_.written<std::uint64_t>(); left > 0; --left) {
      const int dimension = in_.written<int>();
      Group& named = mesh_.part(dimension, in_.written<int>()).group;
      if (const std::string_view name = unquote(in_.rest_of_line()); !name.empty())
        named.name = valid_utf8(std::string(name));
    }
  }

  void read_entities(bool partitioned) {
    in_.end_line();
    if (partitioned) {
      count();
      in_.skip<int>(2 * count());  // the ghosts
    }
    std::array<std::uint64_t, 4> counts{};
    for (std::uint64_t& each : counts) each = count();
    for (int dimension = 0; dimension < 4; ++dimension)
      for (std::uint64_t left = counts[dimension]; left > 0; --left) read_entity(dimension, partitioned);
  }

  void read_entity(int dimension, bool partitioned) {
    std::vector<int>& numbers = entity_groups_[{dimension, in_.number<int>()}];
    const int parent_dimension = partitioned ? in_.number<int>() : dimension;
    if (partitioned) {
      in_.skip<int>(1);
      in_.skip<int>(count());
    }
    in_.skip<double>(dimension == 0 && version_ == Version::four_one ? 3 : 6);  // the bounding box
    for (std::uint64_t tags = count(); tags > 0; --tags) numbers.push_back(group_number());
    if (dimension > 0) in_.skip<int>(count());           // the bounding entities
    if (parent_dimension != dimension) numbers.clear();  // a cut between partitions
    std::ranges::sort(numbers);
    numbers.erase(std::unique(numbers.begin(), numbers.end()), numbers.end());
  }

  void read_node_tag() {
    const std::uint64_t given = tag();
    if (node_of_tag_.empty() && given == in_order_ + 1) {
      ++in_order_;
    } else if (given - 1 < in_order_ || !node_of_tag_.emplace(given, in_order_ + node_of_tag_.size()).second) {
      throw in_.error(fmt::format("node {} is defined twice", given));
    }
  }

  [[nodiscard]] int node_of(std::uint64_t given) const {
    if (given - 1 < in_order_) return static_cast<int>(given - 1);
    const auto known = node_of_tag_.find(given);
    if (known == node_of_tag_.end())
      throw in_.error(fmt::format("an element uses node {}, which is not defined", given));
    return known->second;
  }

  void read_point() {
    for (double& coordinate : mesh_.points().emplace_back()) coordinate = in_.number<double>();
  }

  void read_node_list(bool parametric) {
    auto left = in_.written<std::uint64_t>();
    for (in_.end_line(); left > 0; --left) {
      read_node_tag();
      read_point();
      if (!parametric) continue;
      const int dimension = in_.number<int>();
      in_.skip<int>(1);
      in_.skip<double>(dimension % 3);
    }
  }

  std::uint64_t count_blocks() {
    in_.end_line();
    const std::uint64_t blocks = count();
    for (int left = version_ == Version::four_one ? 3 : 1; left > 0; --left) count();
    return blocks;
  }

  /// The dimension and the tag of a block's entity.
  std::pair<int, int> entity() {
    const int first = in_.number<int>();
    const int second = in_.number<int>();
    return version_ == Version::four_one ? std::pair(first, second) : std::pair(second, first);
  }

  void read_node_blocks() {
    for (std::uint64_t blocks = count_blocks(); blocks > 0; --blocks) {
      const int dimension = entity().first;
      const bool parametric = in_.number<int>() != 0;
      const std::uint64_t nodes = count();
      for (std::uint64_t n = 0; n < nodes && version_ == Version::four_one; ++n) read_node_tag();
      for (std::uint64_t n = 0; n < nodes; ++n) {
        if (version_ != Version::four_one) read_node_tag();
        read_point();
        in_.skip<double>(parametric ? dimension : 0);
      }
    }
  }

  ElementType read_type() {
    const int number = in_.number<int>();
    const auto type = element_types().find(number);
    if (type == element_types().end())
      throw in_.error(fmt::format("elements of type {} are not supported", number), "Mesh with first-order elements");
    return type->second;
  }

  FileElement read_element(std::uint64_t own_tag, const ElementType& type) {
    FileElement element{type.form};
    const int corners = corners_of(type.form);
    for (int node = 0; node < type.nodes; ++node) {
      const std::uint64_t given = tag();
      if (node < corners) element.corners[node] = node_of(given);
    }
    mesh_.add(element, type.nodes);
    if (!file_.arrays.empty()) element_of_tag_[own_tag] = element;
    return element;
  }

  void read_listed_element(std::uint64_t own_tag, const ElementType& type, std::uint32_t tags) {
    const int number = tags > 0 ? group_number() : 0;
    in_.skip<int>(tags > 0 ? tags - 1 : 0);
    const FileElement element = read_element(own_tag, type);
    if (number != 0) mesh_.part(dimension_of(type.form), number).members.push_back(element);
  }

  void read_element_list() {
    auto left = in_.written<std::uint64_t>();
    for (in_.end_line(); left > 0 && !in_.is_binary(); --left) {
      const std::uint64_t own_tag = tag();
      const ElementType type = read_type();
      read_listed_element(own_tag, type, in_.number<std::uint32_t>());
    }
    while (left > 0) {  // in runs of one type
      const ElementType type = read_type();
      auto run = in_.number<std::uint32_t>();
      for (const auto tags = in_.number<std::uint32_t>(); run > 0 && left > 0; --run, --left)
        read_listed_element(tag(), type, tags);
    }
  }

  void read_element_blocks() {
    for (std::uint64_t blocks = count_blocks(); blocks > 0; --blocks) {
      const std::vector<int>& numbers = entity_groups_[entity()];
      const ElementType type = read_type();
      std::vector<MeshBuilder::Part*> parts(numbers.size());
      std::ranges::transform(numbers, parts.begin(),
                             [&](int number) { return &mesh_.part(dimension_of(type.form), number); });
      for (std::uint64_t left = count(); left > 0; --left) {
        const FileElement element = read_element(tag(), type);
        for (MeshBuilder::Part* part : parts) part->members.push_back(element);
      }
    }
  }

  /// A view has tags of three kinds: its name; its time; and its step, components and elements.
  void read_element_data() {
    std::string name;
    for (auto left = in_.written<std::uint64_t>(); left > 0 && !in_.at_end(); --left)
      if (const std::string_view line = unquote(in_.rest_of_line()); name.empty()) name = line;
    for (auto left = in_.written<std::uint64_t>(); left > 0; --left) in_.word();
    std::vector<std::uint64_t> numbers;
    for (auto left = in_.written<std::uint64_t>(); left > 0; --left) numbers.push_back(in_.written<std::uint64_t>());
    if (numbers.size() < 3) throw in_.error("the view does not say how many values it has");
    in_.end_line();
    std::vector<FileElement> elements;
    std::vector<double> values;
    for (std::uint64_t left = numbers[2]; left > 0; --left) {
      const auto element = element_of_tag_.find(in_.number<std::uint32_t>());
      if (element == element_of_tag_.end()) throw in_.error("the view has values of an element that is not defined");
      elements.push_back(element->second);
      for (std::uint64_t component = 0; component < numbers[1]; ++component) values.push_back(in_.number<double>());
    }
    if (numbers[0] == 0) mesh_.add_array(file_, name, elements, [&] { return std::move(values); });
  }

  const FileSpec& file_;
  std::unordered_map<std::uint64_t, FileElement> element_of_tag_;  ///< only if arrays are read
  GmshScanner in_;
  MeshBuilder mesh_;
  Version version_ = Version::unknown;
  bool narrow_ = false;                                 ///< written where size_t has four bytes
  std::uint64_t in_order_ = 0;                          ///< so many nodes came first with the tags 1, 2, 3 and so on
  std::unordered_map<std::uint64_t, int> node_of_tag_;  ///< for the others
  std::map<std::pair<int, int>, std::vector<int>> entity_groups_;
};

}  // namespace

MeshData read_gmsh(const std::string& bytes, const FileSpec& file) { return GmshReader(bytes, file).read(); }

}  // namespace amrc
