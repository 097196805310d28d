#include "readers/mesh_builder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "input/text.hpp"

namespace amrc {

InputError MeshBuilder::error(std::string problem, std::string remedy) const {
  return InputError({{.file = mesh_.source}, valid_utf8(std::move(problem)), std::move(remedy)});
}

void MeshBuilder::note(std::string what, std::string remedy) {
  mesh_.notes.push_back({{.file = mesh_.source}, valid_utf8(std::move(what)), std::move(remedy)});
}

FileElement MeshBuilder::element(Form form, std::span<const std::int64_t> nodes) const {
  const auto corners = static_cast<std::size_t>(corners_of(form));
  if (nodes.size() < corners) throw error(fmt::format("an element has {} of its {} corners", nodes.size(), corners));
  FileElement made{form};
  for (std::size_t corner = 0; corner < corners; ++corner) {
    if (nodes[corner] < 0 || nodes[corner] >= std::ssize(mesh_.points))
      throw error(
          fmt::format("node {} is used, counting from 0, and there are {}", nodes[corner], mesh_.points.size()));
    made.corners[corner] = static_cast<int>(nodes[corner]);
  }
  return made;
}

void MeshBuilder::add(const FileElement& element, std::size_t nodes) {
  const int dimension = dimension_of(element.form);
  const int corners = corners_of(element.form);
  if (dimension == 2) faces_.push_back(element);
  if (dimension == 3) element.split(mesh_.cells);
  ++(corners > dimension + 1 ? larger_ : simplices_)[dimension];
  if (std::cmp_greater(nodes, corners)) ++curved_[dimension];
}

MeshBuilder::Part& MeshBuilder::part(int dimension, int number, int family) {
  if (dimension < 0 || dimension > 3) throw error("a group's dimension is not 0, 1, 2 or 3");
  const auto [entry, is_new] = parts_.try_emplace({dimension, family, number});
  if (is_new) entry->second.group = {.name = std::to_string(number), .number = number, .dimension = dimension};
  return entry->second;
}

void MeshBuilder::add_labels(const std::string& array, std::span<const FileElement> elements,
                             std::span<const double> values) {
  constexpr std::size_t most_labels = 10'000;
  const auto is_label = [](double value) { return value == std::round(value) && std::abs(value) < 2e19; };
  const std::string name = lower_case(array);
  if (values.size() != elements.size() || !std::ranges::all_of(values, is_label) || name.starts_with("vtk") ||
      name == "gmsh:geometrical")
    return;
  const std::size_t count = std::set(values.begin(), values.end()).size();
  if (count > most_labels || (count == values.size() && count > 100)) return;
  std::array<int, 4> used{};
  for (std::size_t i = 0; i < elements.size(); ++i) {
    if (std::abs(values[i]) >= std::numeric_limits<int>::max()) continue;  // stands for no label
    const int dimension = dimension_of(elements[i].form);
    Part& labelled = part(dimension, static_cast<int>(values[i]), label_arrays_[dimension]);
    if (labelled.members.empty() && label_arrays_[dimension] > 0)
      labelled.group.name = valid_utf8(array + ':' + labelled.group.name);
    labelled.members.push_back(elements[i]);
    used[dimension] = 1;
  }
  std::ranges::transform(label_arrays_, used, label_arrays_.begin(), std::plus());
}

/// A plate that was drawn in another coordinate plane is turned into that of x and y.
void MeshBuilder::lay_flat() {
  const Vector<3> first = mesh_.points[faces_.front().corners[0]];
  Vector<3> reach{};
  for (const FileElement& element : faces_)
    for (const int corner : std::span(element.corners).first(corners_of(element.form)))
      for (std::size_t i = 0; i < 3; ++i) reach[i] = std::max(reach[i], std::abs(mesh_.points[corner][i] - first[i]));
  const auto is_constant = [&](std::size_t axis) { return reach[axis] <= 1e-9 * norm(reach); };
  if (is_constant(2) || is_constant(0) == is_constant(1)) return;
  const std::size_t kept = is_constant(0) ? 1 : 0;
  for (Vector<3>& point : mesh_.points) point = {point[kept], point[2], 0};
  note(fmt::format("the mesh lies in the plane of {} and z", "xy"[kept]), "The case must call these x and y");
}

MeshData MeshBuilder::finish() {
  mesh_.dimension = simplices_[3] + larger_[3] == 0 ? 2 : 3;
  if (mesh_.dimension == 2 && faces_.empty())
    throw error("there are no cells of two or three dimensions",
                "Mesh the body and, if there are physical groups, put it in one");
  for (const Vector<3>& point : mesh_.points)
    if (!(norm(point) < 1e50)) throw error("a node's coordinates are not finite, or absurdly large");
  if (mesh_.dimension == 2) lay_flat();
  const std::span<const Vector<3>> plane(mesh_.points.data(), mesh_.dimension == 2 ? mesh_.points.size() : 0);
  if (mesh_.dimension == 2)
    for (const FileElement& face : faces_) face.split(mesh_.cells, plane);
  if (mesh_.cells.empty()) throw error("every cell repeats one of its nodes");
  for (auto& [id, made] : parts_) {
    if (made.group.dimension > mesh_.dimension) continue;
    made.group.vertices.reserve(made.members.size() * (made.group.dimension + 1));
    for (const FileElement& member : made.members) member.split(made.group.vertices, plane);
    mesh_.groups.push_back(std::move(made.group));
  }

  const char* simplices = mesh_.dimension == 2 ? "triangles" : "tetrahedra";
  if (larger_[mesh_.dimension] > 0)
    note(fmt::format("{} {} were split into {}", larger_[mesh_.dimension],
                     mesh_.dimension == 2 ? "quadrilaterals" : "hexahedra, prisms or pyramids", simplices),
         "Counts and results refer to those");
  if (curved_[mesh_.dimension] > 0)
    note(fmt::format("{} cells of second or higher order were reduced to their corners", curved_[mesh_.dimension]),
         "Their edges are now straight");
  return std::move(mesh_);
}

}  // namespace amrc
