// Gmsh's .msh, versions 2, 4.0 and 4.1, as text or binary.

#include <unordered_map>

#include "readers/formats.hpp"
#include "readers/gmsh_scanner.hpp"
#include "readers/mesh_builder.hpp"

namespace amrc {
namespace {

const std::map<int, ElementType>& element_types() {
  using enum Form;
  static const std::map<int, ElementType> types = {{1, {line, 2}},
                                                   {2, {triangle, 3}},
                                                   {3, {quadrilateral, 4}},
                                                   {4, {tetrahedron, 4}},
                                                   {5, {hexahedron, 8}},
                                                   {6, {prism, 6}},
                                                   {7, {pyramid, 5}},
                                                   {8, {line, 3}},
                                                   {9, {triangle, 6}},
                                                   {10, {quadrilateral, 9}},
                                                   {11, {tetrahedron, 10}},
                                                   {12, {hexahedron, 27}},
                                                   {13, {prism, 18}},
                                                   {14, {pyramid, 14}},
                                                   {15, {point, 1}},
                                                   {16, {quadrilateral, 8}},
                                                   {17, {hexahedron, 20}},
                                                   {18, {prism, 15}},
                                                   {19, {pyramid, 13}},
                                                   {20, {triangle, 9}},
                                                   {21, {triangle, 10}},
                                                   {22, {triangle, 12}},
                                                   {23, {triangle, 15}},
                                                   {24, {triangle, 15}},
                                                   {25, {triangle, 21}},
                                                   {26, {line, 4}},
                                                   {27, {line, 5}},
                                                   {28, {line, 6}},
                                                   {29, {tetrahedron, 20}},
                                                   {30, {tetrahedron, 35}},
                                                   {31, {tetrahedron, 56}},
                                                   {36, {quadrilateral, 16}},
                                                   {37, {quadrilateral, 25}},
                                                   {38, {quadrilateral, 36}},
                                                   {39, {quadrilateral, 12}},
                                                   {90, {prism, 40}},
                                                   {91, {prism, 75}},
                                                   {92, {hexahedron, 64}},
                                                   {93, {hexahedron, 125}},
                                                   {118, {pyramid, 30}}};
  return types;
}

class GmshReader {
 public:
  GmshReader(std::string_view bytes, const std::string& source) : in_(bytes, source), mesh_(source) {}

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
    } else {
      return in_.skip_past(end);
    }
    if (in_.word() != end) throw in_.error(fmt::format("{} holds more than its header says", name));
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

  FileElement read_element(const ElementType& type) {
    FileElement element{type.form};
    const int corners = corners_of(type.form);
    for (int node = 0; node < type.nodes; ++node) {
      const std::uint64_t given = tag();
      if (node < corners) element.corners[node] = node_of(given);
    }
    mesh_.add(element, type.nodes);
    return element;
  }

  void read_listed_element(const ElementType& type, std::uint32_t tags) {
    const int number = tags > 0 ? group_number() : 0;
    in_.skip<int>(tags > 0 ? tags - 1 : 0);
    const FileElement element = read_element(type);
    if (number != 0) mesh_.part(dimension_of(type.form), number).members.push_back(element);
  }

  void read_element_list() {
    auto left = in_.written<std::uint64_t>();
    for (in_.end_line(); left > 0 && !in_.is_binary(); --left) {
      tag();
      const ElementType type = read_type();
      read_listed_element(type, in_.number<std::uint32_t>());
    }
    while (left > 0) {  // in runs of one type
      const ElementType type = read_type();
      auto run = in_.number<std::uint32_t>();
      for (const auto tags = in_.number<std::uint32_t>(); run > 0 && left > 0; --run, --left) {
        tag();
        read_listed_element(type, tags);
      }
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
        tag();
        const FileElement element = read_element(type);
        for (MeshBuilder::Part* part : parts) part->members.push_back(element);
      }
    }
  }

  GmshScanner in_;
  MeshBuilder mesh_;
  Version version_ = Version::unknown;
  bool narrow_ = false;                                 ///< written where size_t has four bytes
  std::uint64_t in_order_ = 0;                          ///< so many nodes came first with the tags 1, 2, 3 and so on
  std::unordered_map<std::uint64_t, int> node_of_tag_;  ///< for the others
  std::map<std::pair<int, int>, std::vector<int>> entity_groups_;
};

}  // namespace

MeshData read_gmsh(const std::string& bytes, const FileSpec& file) { return GmshReader(bytes, file.name).read(); }

}  // namespace amrc
