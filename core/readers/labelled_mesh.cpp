#include "readers/labelled_mesh.hpp"

#include <fmt/format.h>

#include "input/text.hpp"

namespace amrc {

void LabelledMesh::add_node(std::int64_t label, const Vector<3>& point) {
  const std::size_t known = nodes_.size();
  nodes_.emplace_hint(nodes_.end(), label, FileElement{Form::point, {static_cast<int>(known)}});
  if (nodes_.size() == known) throw error(fmt::format("node {} is defined twice", label));
  points().push_back(point);
}

FileElement LabelledMesh::add_element(std::int64_t label, Form form, std::vector<std::int64_t> corners,
                                      std::size_t nodes) {
  corners.resize(std::min<std::size_t>(corners.size(), corners_of(form)));
  for (std::int64_t& corner : corners) {
    const FileElement* node = find_node(corner);
    if (node == nullptr) throw error(fmt::format("element {} uses node {}, which is not defined", label, corner));
    corner = node->corners[0];
  }
  const FileElement made = element(form, corners);
  if (!elements_.emplace(label, made).second) throw error(fmt::format("element {} is defined twice", label));
  add(made, nodes);
  return made;
}

const FileElement* LabelledMesh::find_node(std::int64_t label) const {
  const auto found = nodes_.find(label);
  return found == nodes_.end() ? nullptr : &found->second;
}

const FileElement* LabelledMesh::find_element(std::int64_t label) const {
  const auto found = elements_.find(label);
  return found == elements_.end() ? nullptr : &found->second;
}

void LabelledMesh::add_member(const Set& set, const FileElement& member) {
  constexpr std::size_t most_groups_each = 200;
  if (++members_ > most_groups_each * (nodes_.size() + elements_.size()))
    throw error("its groups list each node and element hundreds of times", "Export fewer groups");
  Part& group = part(dimension_of(member.form), set.number, set.family);
  if (group.members.empty() && !set.name.empty()) group.group.name = valid_utf8(set.name);
  group.group.is_node_set = member.form == Form::point;
  group.members.push_back(member);
}

void LabelledMesh::add_range(const Set& set, const Labels& known, std::int64_t first, std::int64_t last) {
  for (auto next = known.lower_bound(first); next != known.end() && next->first <= last; ++next)
    add_member(set, next->second);
}

}  // namespace amrc
