#include "mesh/gmsh_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <map>
#include <unordered_map>

#include "input/error.hpp"
#include "input/text.hpp"

namespace amrc {
namespace {

/// Splits the text into words. Counts in headers are never trusted for allocation: a false one runs into the end.
class Words {
 public:
  Words(std::string_view text, std::string source) : text_(text), source_(std::move(source)) {
    if (text_.starts_with("\xEF\xBB\xBF")) next_ = 3;
  }

  [[nodiscard]] InputError error(std::string problem, std::string remedy = "Export the mesh again from Gmsh") const {
    const auto line = std::ranges::count(text_.substr(0, next_), '\n') + 1;
    return InputError(
        {{.file = source_, .line = static_cast<int>(line)}, valid_utf8(std::move(problem)), std::move(remedy)});
  }

  bool at_end() {
    while (next_ < text_.size() && is_blank(text_[next_])) ++next_;
    return next_ == text_.size();
  }

  std::string_view word() {
    if (at_end()) throw error("the file ends too early");
    const std::size_t first = next_;
    while (next_ < text_.size() && !is_blank(text_[next_])) ++next_;
    return text_.substr(first, next_ - first);
  }

  std::string_view rest_of_line() {
    const std::size_t first = next_;
    next_ = std::min(text_.find('\n', next_), text_.size());
    return trim(text_.substr(first, next_ - first));
  }

  template <class T>
  T number() {
    const std::string_view given = word();
    const std::string_view digits = given.substr(given.starts_with('+') ? 1 : 0);
    T value{};
    const auto [end, status] = std::from_chars(digits.data(), digits.data() + digits.size(), value);
    if (status != std::errc() || end != digits.data() + digits.size() || !std::isfinite(static_cast<double>(value)))
      throw error(fmt::format("expected a number, found \"{:.40}\"", valid_utf8(std::string(given.substr(0, 40)))));
    return value;
  }

  std::size_t count() { return number<std::size_t>(); }

  void skip(std::size_t words) {
    for (; words > 0; --words) word();
  }

 private:
  static bool is_blank(char letter) { return letter == ' ' || (letter >= '\t' && letter <= '\r'); }

  std::string_view text_;
  std::string source_;
  std::size_t next_ = 0;
};

class GmshReader {
 public:
  GmshReader(std::string_view text, const std::string& source) : words_(text, source), mesh_{.source = source} {}

  MeshData read() {
    read_format();
    while (!words_.at_end()) read_section(std::string(words_.word()));
    mesh_.dimension = elements_[3].empty() ? 2 : 3;
    mesh_.cells = std::move(elements_[mesh_.dimension]);
    if (mesh_.cells.empty())
      throw InputError({.where = {.file = mesh_.source},
                        .problem = "there are no triangles or tetrahedra",
                        .remedy = "Mesh the body and, if there are physical groups, put it in one"});
    for (auto& [id, group] : groups_) mesh_.groups.push_back(std::move(group));
    return std::move(mesh_);
  }

 private:
  using Id = std::pair<int, int>;  // dimension and number

  void read_format() {
    if (words_.at_end() || words_.word() != "$MeshFormat")
      throw words_.error("this is not a Gmsh mesh", "Give a .msh text file, version 2.2 or 4.1");
    const auto version = words_.number<double>();
    const bool binary = words_.number<int>() != 0;
    blocks_ = version == 4.1;
    if (binary || (!blocks_ && std::floor(version) != 2))
      throw words_.error(
          binary ? "binary .msh files are not supported" : fmt::format("version {} is not supported", version),
          "Save it as text: gmsh FILE -save -format msh41 -o NEW.msh");
    while (words_.word() != "$EndMeshFormat") {
    }
  }

  void read_section(const std::string& name) {
    if (!name.starts_with('$')) throw words_.error("expected a section, such as $Nodes");
    const std::string end = "$End" + name.substr(1);
    if (name == "$PhysicalNames") {
      read_names();
    } else if (name == "$Entities") {
      read_entities();
    } else if (name == "$Nodes") {
      blocks_ ? read_node_blocks() : read_node_list();
    } else if (name == "$Elements") {
      blocks_ ? read_element_blocks() : read_element_list();
    } else if (name == "$PartitionedEntities") {
      throw words_.error("the mesh is partitioned", "Save it whole; AMRC partitions it itself");
    } else {
      while (words_.word() != end) {
      }
      return;
    }
    if (words_.word() != end) throw words_.error(fmt::format("{} holds more than its header says", name));
  }

  Group& group(int dimension, int number) {
    if (dimension < 0 || dimension > 3) throw words_.error("a dimension is not 0, 1, 2 or 3");
    const auto [entry, is_new] = groups_.try_emplace({dimension, number});
    if (is_new) entry->second = {.name = std::to_string(number), .number = number, .dimension = dimension};
    return entry->second;
  }

  void read_names() {
    for (std::size_t left = words_.count(); left > 0; --left) {
      const int dimension = words_.number<int>();
      Group& named = group(dimension, words_.number<int>());
      std::string_view name = words_.rest_of_line();
      if (name.size() >= 2 && name.starts_with('"') && name.ends_with('"')) name = name.substr(1, name.size() - 2);
      if (!name.empty()) named.name = valid_utf8(std::string(name));
    }
  }

  void read_entities() {
    std::array<std::size_t, 4> counts{};
    for (std::size_t& count : counts) count = words_.count();
    for (int dimension = 0; dimension < 4; ++dimension)
      for (std::size_t left = counts[dimension]; left > 0; --left) {
        std::vector<int>& numbers = entity_groups_[{dimension, words_.number<int>()}];
        words_.skip(dimension == 0 ? 3 : 6);  // the bounding box
        for (std::size_t tags = words_.count(); tags > 0; --tags) numbers.push_back(read_group_number());
        if (dimension > 0) words_.skip(words_.count());  // the bounding entities
      }
  }

  /// A sign gives an orientation, which we do not need.
  int read_group_number() { return std::abs(std::max(words_.number<int>(), -std::numeric_limits<int>::max())); }

  void read_node_tag() {
    const std::size_t tag = words_.count();
    if (!node_of_tag_.emplace(tag, static_cast<int>(node_of_tag_.size())).second)
      throw words_.error(fmt::format("node {} is defined twice", tag));
  }

  void read_point() {
    for (double& coordinate : mesh_.points.emplace_back()) coordinate = words_.number<double>();
  }

  void read_node_list() {
    for (std::size_t left = words_.count(); left > 0; --left) {
      read_node_tag();
      read_point();
    }
  }

  void read_node_blocks() {
    std::size_t blocks = words_.count();
    for (words_.skip(3); blocks > 0; --blocks) {
      const std::size_t dimension = words_.count();
      words_.skip(1);
      const bool parametric = words_.count() != 0;
      const std::size_t nodes = words_.count();
      for (std::size_t n = 0; n < nodes; ++n) read_node_tag();
      for (std::size_t n = 0; n < nodes; ++n) {
        read_point();
        words_.skip(parametric ? dimension : 0);
      }
    }
  }

  int read_element_dimension() {
    constexpr std::array simplex_types = {15, 1, 2, 4};
    const int type = words_.number<int>();
    const auto* found = std::ranges::find(simplex_types, type);
    if (found == simplex_types.end())
      throw words_.error(fmt::format("elements of type {} are not supported", type),
                         "Mesh with first-order triangles or tetrahedra, without recombining");
    return static_cast<int>(found - simplex_types.begin());
  }

  void read_element(int dimension, const std::vector<int>& group_numbers) {
    for (int corner = 0; corner <= dimension; ++corner) {
      const std::size_t tag = words_.count();
      const auto node = node_of_tag_.find(tag);
      if (node == node_of_tag_.end())
        throw words_.error(fmt::format("an element uses node {}, which is not defined", tag));
      elements_[dimension].push_back(node->second);
      for (const int number : group_numbers) group(dimension, number).vertices.push_back(node->second);
    }
  }

  void read_element_list() {
    std::vector<int> numbers;
    for (std::size_t left = words_.count(); left > 0; --left) {
      words_.skip(1);
      const int dimension = read_element_dimension();
      numbers.clear();
      if (const std::size_t tags = words_.count(); tags > 0) {
        if (const int number = read_group_number(); number != 0) numbers.push_back(number);
        words_.skip(tags - 1);
      }
      read_element(dimension, numbers);
    }
  }

  void read_element_blocks() {
    std::size_t blocks = words_.count();
    for (words_.skip(3); blocks > 0; --blocks) {
      const int entity_dimension = words_.number<int>();
      const std::vector<int>& numbers = entity_groups_[{entity_dimension, words_.number<int>()}];
      const int dimension = read_element_dimension();
      for (std::size_t left = words_.count(); left > 0; --left) {
        words_.skip(1);
        read_element(dimension, numbers);
      }
    }
  }

  Words words_;
  MeshData mesh_;
  bool blocks_ = false;  ///< version 4.1 lists nodes and elements in blocks, one per entity
  std::unordered_map<std::size_t, int> node_of_tag_;
  std::map<Id, std::vector<int>> entity_groups_;
  std::map<Id, Group> groups_;
  std::array<std::vector<int>, 4> elements_;
};

}  // namespace

MeshData read_gmsh(std::string_view text, const std::string& source) { return GmshReader(text, source).read(); }

}  // namespace amrc
