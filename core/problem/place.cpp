#include "problem/place.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "problem/group_choice.hpp"
#include "problem/vectors.hpp"

namespace amrc {
namespace {

template <std::size_t Dim>
bool in_any(const std::vector<Cover<Dim>>& groups, std::span<const int> face) {
  return std::ranges::any_of(groups, [&](const Cover<Dim>& group) { return group.holds(face); });
}

template <std::size_t Dim>
int nearest_vertex(const BaseMesh<Dim>& base, const Coordinates& given) {
  const Vector<Dim> point = point_from<Dim>(given);
  const auto distance = [&](const Vector<Dim>& other) { return norm(other - point); };
  const auto nearest = std::ranges::min_element(base.points, {}, distance);
  const auto vertex = static_cast<int>(nearest - base.points.begin());
  double reach = 0;
  for (const int cell : base.cell_incidence.around(vertex))
    for (const Vector<Dim>& corner : base.corners(cell)) reach = std::max(reach, 0.75 * norm(corner - *nearest));
  if (distance(*nearest) > reach)
    throw InputError({given.where, "there is no node at this point",
                      fmt::format("Choose one on the body; the nearest node is at [{:g}]", fmt::join(*nearest, ", "))});
  return vertex;
}

}  // namespace

template <std::size_t Dim>
std::vector<Cover<Dim>> find_groups(const BaseMesh<Dim>& base, const Located<std::vector<std::string>>& names,
                                    std::span<const int> preferred) {
  std::vector<const Group*> usable;
  std::vector<std::string> known;
  for (const int dimension : preferred)
    for (const Group& group : base.groups)
      if (group.dimension == dimension) {
        usable.push_back(&group);
        known.push_back(group.name);
      }
  std::vector<Cover<Dim>> found;
  for (const std::string& name : names.value) {
    const Group* match = choose_group(usable, Dim, name, names.where);
    if (match == nullptr)
      throw InputError(
          {names.where,
           fmt::format("{} has no group {}\"{}\"", base.source, preferred.size() == 1 ? "of cells " : "", name),
           known.empty() ? "Add physical groups to the mesh, or choose by position with where" : suggest(name, known)});
    found.emplace_back(base, *match);
  }
  return found;
}

template <std::size_t Dim>
Place<Dim>::Place(const Selector& selector, const BaseMesh<Dim>& base, const Parameters& parameters)
    : base_(&base), vertices_(base.points.size(), 0) {
  if (selector.point) {
    vertices_[nearest_vertex(base, *selector.point)] = 1;
    return;
  }
  groups_ = find_groups(base, selector.groups, Dim == 2 ? std::vector{1, 0, 2} : std::vector{2, 1, 0, 3});
  if (selector.condition) condition_.emplace(*selector.condition, parameters, Variables::position);
  for (int vertex = 0; vertex < static_cast<int>(vertices_.size()); ++vertex)
    vertices_[vertex] = (groups_.empty() || in_any(groups_, std::array{vertex})) &&
                        (!condition_ || (*condition_)(base.points[vertex]) != 0);
  if (std::ranges::count(vertices_, 1) > 0) return;
  if (!condition_) throw InputError({selector.groups.where, "no node of the body is in this group", "Choose another"});
  throw InputError({condition_->where(), fmt::format("matches no node of {}", base.source),
                    "Check the coordinates, and allow for rounding, as in abs(y - 1) < 1e-6"});
}

template <std::size_t Dim>
bool Place<Dim>::has_face(std::span<const int> vertices) const {
  return std::ranges::all_of(vertices, [&](int vertex) { return has_vertex(vertex); }) &&
         (groups_.empty() || in_any(groups_, vertices));
}

template <std::size_t Dim>
bool Place<Dim>::has_node(const NodeKey<Dim>& key, const Vector<Dim>& point) const {
  if (!has_vertex(key.vertices[0])) return false;
  const std::span<const int> support = key.support();
  // An inner edge may cut a corner between two selected sides; a boundary edge may be the chord of a selected arc.
  return has_face(support) &&
         (!condition_ || base_->boundary_incidence.count(support) > 0 || (*condition_)(point) != 0);
}

template std::vector<Cover<2>> find_groups(const BaseMesh<2>&, const Located<std::vector<std::string>>&,
                                           std::span<const int>);
template std::vector<Cover<3>> find_groups(const BaseMesh<3>&, const Located<std::vector<std::string>>&,
                                           std::span<const int>);
template class Place<2>;
template class Place<3>;

}  // namespace amrc
