#include "readers/mesh_builder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "input/case.hpp"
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
                             std::span<const double> values, bool stored_as_integers) {
  constexpr std::size_t most_labels = 10'000;
  const auto is_label = [](double value) { return value == std::round(value) && std::abs(value) < 2e19; };
  const std::string name = lower_case(array);
  if (values.size() != elements.size() || !std::ranges::all_of(values, is_label) || name.starts_with("vtk") ||
      name == "gmsh:geometrical")
    return;
  const std::size_t count = std::set(values.begin(), values.end()).size();
  if (count > most_labels || (count == values.size() && count > 100)) return;
  std::array<bool, 4> used{};
  for (std::size_t i = 0; i < elements.size(); ++i) {
    if (std::abs(values[i]) >= std::numeric_limits<int>::max()) continue;  // stands for no label
    const int dimension = dimension_of(elements[i].form);
    if (!std::exchange(used[dimension], true))
      label_arrays_[dimension].push_back(
          {valid_utf8(array), name == "gmsh:physical" ? 2 : static_cast<int>(stored_as_integers)});
    part(dimension, static_cast<int>(values[i]), static_cast<int>(label_arrays_[dimension].size()) - 1)
        .members.push_back(elements[i]);
  }
}

void MeshBuilder::add_array(const FileSpec& file, const std::string& name, std::span<const FileElement> elements,
                            const std::function<std::vector<double>()>& values) {
  if (file.arrays.empty()) return;
  FileArray& array = arrays_.emplace_back(FileArray{valid_utf8(name), {}, {}});
  if (std::ranges::count(file.arrays, array.name) == 0 || elements.empty()) return;
  array.elements.assign(elements.begin(), elements.end());
  array.values = values();
  if (array.values.empty() || array.values.size() % elements.size() != 0)
    throw error(fmt::format("the array \"{}\" has {} values for {} cells", name, array.values.size(), elements.size()));
}

/// Arrays of one name, as for cells of several forms, become one.
void MeshBuilder::split_arrays(std::span<const Vector<3>> plane) {
  for (const FileArray& given : arrays_) {
    const std::size_t components = given.elements.empty() ? 1 : given.values.size() / given.elements.size();
    const auto known = std::ranges::find(mesh_.arrays, given.name, &CellArray::name);
    CellArray& array =
        known != mesh_.arrays.end() ? *known : mesh_.arrays.emplace_back(CellArray{given.name, components});
    if (array.components != components) throw error(fmt::format("there are different arrays \"{}\"", given.name));
    for (std::size_t i = 0; i < given.elements.size(); ++i) {
      if (dimension_of(given.elements[i].form) != mesh_.dimension) continue;
      given.elements[i].split(array.cells, plane);
      while (array.values.size() / components < array.cells.size() / (mesh_.dimension + 1))
        std::copy_n(&given.values[i * components], components, std::back_inserter(array.values));
    }
  }
}

void MeshBuilder::name_labels(int dimension) {
  const std::vector<LabelArray>& arrays = label_arrays_[dimension];
  if (arrays.empty()) return;
  const int best = std::ranges::max(arrays, {}, &LabelArray::merit).merit;
  const bool is_plain = std::ranges::count(arrays, best, &LabelArray::merit) == 1;
  for (auto& [id, made] : parts_)
    if (id[0] == dimension && (!is_plain || arrays[id[1]].merit < best))
      made.group.name = arrays[id[1]].name + ':' + made.group.name;
}

/// A plate that was drawn in another plane is turned into that of x and y: its level direction becomes x, and the one
/// that rises becomes y.
void MeshBuilder::lay_flat() {
  std::vector<Vector<3>> offsets;
  for (const FileElement& element : faces_)
    for (const int corner : std::span(element.corners).first(corners_of(element.form)))
      offsets.push_back(mesh_.points[corner] - mesh_.points[faces_.front().corners[0]]);
  const auto farthest = [&](const auto& distance) { return std::ranges::max(offsets, {}, distance); };
  const Vector<3> along = farthest([](const Vector<3>& offset) { return dot(offset, offset); });
  const double rounding = 1e-6 * norm(along);
  const auto is_level = [&](const Vector<3>& axis) {
    return std::ranges::all_of(offsets,
                               [&](const Vector<3>& offset) { return std::abs(dot(offset, axis)) <= rounding; });
  };
  if (is_level({0, 0, 1})) {
    for (Vector<3>& point : mesh_.points) point[2] = 0;
    return;
  }
  const auto unit = [](const Vector<3>& vector) { return (1 / norm(vector)) * vector; };
  Vector<3> normal = unit(cross(along, farthest([&](const Vector<3>& offset) { return norm(cross(along, offset)); })));
  for (const Vector<3>& axis : {Vector<3>{1, 0, 0}, Vector<3>{0, 1, 0}})
    if (is_level(axis)) normal = axis;
  if (!is_level(normal)) return;
  Vector<3> x = unit(cross({0, 0, 1}, normal));
  if (x[0] + 0.999 * x[1] < 0) x = -1.0 * x;
  Vector<3> y = cross(normal, x);
  if (y[2] < 0) y = -1.0 * y;
  for (Vector<3>& point : mesh_.points) point = {dot(point, x), dot(point, y), 0};
  if (normal[0] == 1 || normal[1] == 1) {
    note(fmt::format("the mesh lies in the plane of {} and z", normal[0] == 1 ? 'y' : 'x'),
         "The case must call these x and y");
  } else {
    note(fmt::format("the mesh lies in the plane of the directions ({:.4g}) and ({:.4g})",
                     fmt::join(x + Vector<3>{}, ", "), fmt::join(y + Vector<3>{}, ", ")),
         "The case must call these x and y");
  }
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
  for (int dimension = 0; dimension < 4; ++dimension) name_labels(dimension);
  for (auto& [id, made] : parts_) {
    if (made.group.dimension > mesh_.dimension) continue;
    made.group.vertices.reserve(made.members.size() * (made.group.dimension + 1));
    for (const FileElement& member : made.members) member.split(made.group.vertices, plane);
    mesh_.groups.push_back(std::move(made.group));
  }

  split_arrays(plane);
  note_losses();
  note_changes();
  return std::move(mesh_);
}

void MeshBuilder::note_losses() {
  for (int dimension = 1; dimension < mesh_.dimension; ++dimension) types_[0].merge(types_[dimension]);
  if (!types_[0].empty())
    note(fmt::format("elements of type {} were left out, with any stiffness, mass or contact that they add",
                     fmt::join(types_[0], ", ")),
         mesh_.dimension == 2 ? "Only plane elements make the body" : "Only solid elements make the body");
  if (!unread_.empty())
    note(fmt::format("only the mesh and its groups are read, and not {}", fmt::join(unread_, ", ")),
         "Give materials, supports and loads in the case, and join parts by sharing their nodes");
  if (mesh_.dimension == 2 && !thicknesses_.empty() && thicknesses_ != std::set{1.0})
    note(
        thicknesses_.size() == 1 ? fmt::format("the thickness of {:g} is not used", *thicknesses_.begin())
                                 : fmt::format("the thicknesses from {:g} to {:g} are not used", *thicknesses_.begin(),
                                               *thicknesses_.rbegin()),
        "Give one as model.thickness, and where it varies, scale each part's moduli, strengths, toughness and density");
}

void MeshBuilder::note_changes() {
  const char* simplices = mesh_.dimension == 2 ? "triangles" : "tetrahedra";
  if (larger_[mesh_.dimension] > 0)
    note(fmt::format("{} {} were split into {}", larger_[mesh_.dimension],
                     mesh_.dimension == 2 ? "quadrilaterals" : "hexahedra, prisms or pyramids", simplices),
         "Counts and results refer to those");
  if (curved_[mesh_.dimension] > 0)
    note(fmt::format("{} cells of second or higher order were reduced to their corners", curved_[mesh_.dimension]),
         "Their edges are now straight");
}

}  // namespace amrc
