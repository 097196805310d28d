#include "readers/gmsh_writer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

namespace amrc {
namespace {

std::vector<int> unique_numbers(const std::vector<Group>& groups) {
  std::set<int> used;
  for (const Group& group : groups) used.insert(group.number);
  std::set<std::pair<int, int>> taken;
  std::vector<int> numbers(groups.size(), 0);
  // A group that goes by its number has the first claim to it.
  for (const bool unnamed : {true, false})
    for (std::size_t i = 0; i < groups.size(); ++i)
      if (const Group& group = groups[i]; (group.name == std::to_string(group.number)) == unnamed && group.number > 0 &&
                                          taken.emplace(group.dimension, group.number).second)
        numbers[i] = group.number;
  int fresh = 1;
  for (int& number : numbers)
    for (; number == 0; ++fresh)
      if (!used.contains(fresh)) number = fresh;
  return numbers;
}

/// The lines of $Elements. An element is listed once for each of its groups.
class ElementList {
 public:
  void add(std::span<const int> vertices, int group) {
    constexpr std::array types = {15, 1, 2, 4};
    fmt::format_to(std::back_inserter(lines_), "{} {} 2 {} {}", ++count_, types.at(vertices.size() - 1), group,
                   std::max(group, 1));
    for (const int vertex : vertices) fmt::format_to(std::back_inserter(lines_), " {}", vertex + 1);
    lines_ += '\n';
  }

  [[nodiscard]] std::string section() const { return fmt::format("$Elements\n{}\n{}$EndElements\n", count_, lines_); }

 private:
  std::string lines_;
  std::size_t count_ = 0;
};

template <std::size_t Dim>
std::string element_section(const BaseMesh<Dim>& mesh, const std::vector<int>& numbers) {
  ElementList list;
  std::vector<std::uint8_t> is_listed(mesh.cells.size(), 0);
  for (std::size_t i = 0; i < mesh.groups.size(); ++i) {
    const Group& group = mesh.groups[i];
    const std::size_t width = group.dimension + 1;
    for (std::size_t first = 0; first < group.vertices.size(); first += width) {
      const auto member = std::span(group.vertices).subspan(first, width);
      if (group.dimension < int{Dim}) list.add(member, numbers[i]);
      for (const int cell :
           group.dimension == int{Dim} ? mesh.cell_incidence.around(member[0]) : std::span<const int>())
        if (mesh.cell_incidence.has(cell, member)) {
          list.add(mesh.cells[cell], numbers[i]);
          is_listed[cell] = 1;
        }
    }
  }
  for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell)
    if (is_listed[cell] == 0) list.add(mesh.cells[cell], 0);
  return list.section();
}

}  // namespace

template <std::size_t Dim>
std::string gmsh_text(const BaseMesh<Dim>& mesh) {
  const std::vector<int> numbers = unique_numbers(mesh.groups);
  std::string text = fmt::format("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n{}\n", numbers.size());
  std::vector<int> node_sets;
  for (std::size_t i = 0; i < numbers.size(); ++i) {
    std::string name = mesh.groups[i].name;
    std::ranges::replace_if(
        name, [](unsigned char letter) { return letter < ' ' || letter == '"'; }, '_');
    text += fmt::format("{} {} \"{}\"\n", mesh.groups[i].dimension, numbers[i], name);
    if (mesh.groups[i].is_node_set) node_sets.push_back(numbers[i]);
  }
  text += fmt::format("$EndPhysicalNames\n$Nodes\n{}\n", mesh.points.size());
  for (std::size_t node = 0; node < mesh.points.size(); ++node)
    fmt::format_to(std::back_inserter(text), "{} {}{}\n", node + 1, fmt::join(mesh.points[node], " "),
                   Dim == 2 ? " 0" : "");
  text += "$EndNodes\n" + element_section(mesh, numbers);
  if (!node_sets.empty())
    text += fmt::format("$AmrcNodeSets\n{}\n{}\n$EndAmrcNodeSets\n", node_sets.size(), fmt::join(node_sets, " "));
  return text;
}

template std::string gmsh_text(const BaseMesh<2>&);
template std::string gmsh_text(const BaseMesh<3>&);

}  // namespace amrc
