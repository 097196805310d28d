// Abaqus input files: the instances are put side by side, and their sets and surfaces become groups.

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "input/text.hpp"
#include "readers/abaqus_scope.hpp"
#include "readers/formats.hpp"
#include "readers/mesh_builder.hpp"

namespace amrc {
namespace {

using Kind = AbaqusScope::Kind;
using Member = AbaqusScope::Member;

/// The number of dimensions that elements of a type fill: 0 for those that are no part of a body, such as springs, and
/// -1 for a user element.
int dimension_of_type(const std::string& type) {
  const auto is_one_of = [&](std::initializer_list<const char*> families) {
    return std::ranges::any_of(families, [&](const char* family) { return type.starts_with(family); });
  };
  if (is_one_of({"u", "vu"})) return -1;
  if (is_one_of({"c3d", "dc3d", "dcc3d", "ac3d", "ec3d", "q3d", "sc6", "sc8", "css8"})) return 3;
  if (is_one_of(
          {"cp", "cax", "cgax", "dc2d", "dcax", "ac2d", "acax", "s3", "s4", "s6", "s8", "s9", "stri", "m3d", "ds"}))
    return 2;
  return is_one_of({"t2d", "t3d", "b2", "b3", "dc1d"}) ? 1 : 0;
}

std::optional<Form> form_of(int dimension, std::size_t nodes) {
  using enum Form;
  static const std::map<std::pair<int, std::size_t>, Form> forms = {
      {{1, 2}, line},          {{1, 3}, line},          {{2, 2}, line},        {{3, 2}, line},
      {{2, 3}, triangle},      {{3, 3}, triangle},      {{2, 6}, triangle},    {{2, 4}, quadrilateral},
      {{2, 8}, quadrilateral}, {{2, 9}, quadrilateral}, {{3, 4}, tetrahedron}, {{3, 10}, tetrahedron},
      {{3, 5}, pyramid},       {{3, 13}, pyramid},      {{3, 6}, prism},       {{3, 15}, prism},
      {{3, 18}, prism},        {{3, 8}, hexahedron},    {{3, 20}, hexahedron}, {{3, 27}, hexahedron}};
  const auto found = forms.find({dimension, nodes});
  return found == forms.end() ? std::nullopt : std::optional(found->second);
}

class AbaqusReader {
 public:
  explicit AbaqusReader(const std::string& source) : mesh_(source) {}

  MeshData read(const Deck& deck) {
    for (const Deck::Keyword& keyword : deck.keywords) update(keyword);
    if (open_ != nullptr) throw open_->line.error(fmt::format("the file ends before this *{} does", open_->name));
    if (instances_.empty() && model_.elements.empty() && parts_.size() == 1) model_ = parts_.begin()->second;
    add_scope("", model_);
    for (const auto& [name, instance] : instances_) add_scope(name, instance);
    add_groups();
    if (repeated_ > 0)
      mesh_.note(fmt::format("{} elements lie on others, as overlay layers do", repeated_), "Each place counts once");
    if (!left_out_.empty())
      mesh_.note(fmt::format("elements of type {} were left out", fmt::join(left_out_, ", ")), "They fill no volume");
    if (instances_.size() > 1 || has_ties_)
      mesh_.note("instances, ties and equations do not join nodes", "Merge what should hold together into one part");
    return mesh_.finish();
  }

 private:
  void update(const Deck::Keyword& keyword) {
    if (keyword.name == "part") {
      scope_ = &(parts_[lower_case(keyword.at("name"))] = {});
      open_ = &keyword;
    } else if (keyword.name == "instance") {
      start_instance(keyword);
    } else if (keyword.name == "assembly") {
      open_ = assembly_ = &keyword;
    } else if (keyword.name == "endpart" || keyword.name == "endinstance" || keyword.name == "endassembly") {
      if (open_ != nullptr && open_->name == "instance") scope_->place(*open_);
      if (keyword.name == "endassembly") assembly_ = nullptr;
      scope_ = &model_;
      open_ = assembly_;
    } else {
      has_ties_ = has_ties_ || keyword.name == "tie" || keyword.name == "equation" || keyword.name == "mpc";
      scope_->read(keyword, instances_);
    }
  }

  void start_instance(const Deck::Keyword& keyword) {
    const auto part = parts_.find(lower_case(keyword.at("part")));
    if (part == parts_.end()) throw keyword.line.error("its part has not been defined");
    scope_ = &(instances_[lower_case(keyword.at("name"))] = part->second);
    scope_->name = keyword.at("name");
    open_ = &keyword;
  }

  void add_scope(const std::string& instance, const AbaqusScope& scope) {
    for (const auto& [label, point] : scope.nodes) {
      nodes_[{instance, label}] = std::ssize(mesh_.points());
      mesh_.points().push_back(point);
    }
    for (const auto& [label, given] : scope.elements)
      if (const std::optional<FileElement> element = convert(instance, given)) {
        elements_[{instance, label}] = *element;
        if (places_.insert(element->key()).second) {
          mesh_.add(*element, given.nodes.size());
        } else {
          ++repeated_;
        }
      }
  }

  std::optional<FileElement> convert(const std::string& instance, const AbaqusScope::Element& given) {
    int dimension = dimension_of_type(given.type);
    if (dimension == 0 || (dimension < 0 && given.nodes.size() == 1)) {
      left_out_.insert(excerpt(given.type));
      return std::nullopt;
    }
    std::vector<std::int64_t> nodes;
    for (const std::int64_t label : given.nodes) {
      const auto node = nodes_.find({instance, label});
      if (node == nodes_.end())
        throw given.line.error(fmt::format("an element uses node {}, which is not defined", label));
      nodes.push_back(node->second);
    }
    const auto is_level = [&](std::int64_t node) { return mesh_.points()[node][2] == mesh_.points()[nodes[0]][2]; };
    if (dimension < 0) dimension = std::ranges::all_of(nodes, is_level) ? 2 : 3;
    const std::optional<Form> form = form_of(dimension, nodes.size());
    if (!form || node_counts_.try_emplace(given.type, nodes.size()).first->second != nodes.size())
      throw given.line.error(
          fmt::format("an element of type {} cannot have {} nodes", excerpt(given.type), nodes.size()));
    if (dimension == 1) nodes[1] = nodes.back();  // the middle node of a beam is its second
    return mesh_.element(*form, nodes);
  }

  /// A set of an instance goes by its own name, or as INSTANCE.NAME if that is taken.
  void add_groups() {
    std::map<std::pair<Kind, std::string>, int> uses;
    const auto count = [&](const AbaqusScope& scope) {
      for (const auto& [id, set] : scope.sets) ++uses[id];
    };
    count(model_);
    for (const auto& [name, instance] : instances_) count(instance);
    for (const auto& [id, set] : model_.sets) add_group(set.name, "", id.first, set);
    for (const auto& [name, instance] : instances_)
      for (const auto& [id, set] : instance.sets)
        add_group(uses[id] > 1 ? instance.name + '.' + set.name : set.name, name, id.first, set);
  }

  void add_group(const std::string& name, const std::string& owner, Kind kind, const AbaqusScope::Set& set) {
    if (set.internal && name.find("_S") != std::string::npos && kind == Kind::elements) return;  // serves a surface
    ++groups_;
    for (const auto& [key, member] : members_of(set, owner)) {
      MeshBuilder::Part& part = mesh_.part(dimension_of(member.form), groups_, static_cast<int>(kind));
      if (part.members.empty()) part.group.name = name;
      part.group.is_node_set = set.of_nodes;
      part.members.push_back(member);
    }
  }

  /// Labels that are not defined are passed over, as Abaqus does.
  [[nodiscard]] std::map<std::array<int, 8>, FileElement> members_of(const AbaqusScope::Set& set,
                                                                     const std::string& owner) {
    std::map<std::array<int, 8>, FileElement> members;
    const auto add = [&](const FileElement& element) { members.emplace(element.key(), element); };
    for (const Member& member : set.members) {
      const Member id{member.instance.empty() ? owner : member.instance, member.label};
      if (set.of_nodes && nodes_.contains(id)) add({Form::point, {static_cast<int>(nodes_.at(id))}});
      if (set.of_nodes || !elements_.contains(id)) continue;
      const FileElement& element = elements_.at(id);
      if (member.side == -1) add(element);
      for (int side = 0; side < std::ssize(sides_of(element.form)); ++side)
        if (side == member.side || (member.side == -2 && is_free(element.side(side)))) add(element.side(side));
    }
    return members;
  }

  bool is_free(const FileElement& face) {
    if (side_uses_.empty()) {
      std::set<std::array<int, 8>> seen;
      for (const auto& [id, element] : elements_)
        if (seen.insert(element.key()).second)
          for (std::size_t side = 0; side < sides_of(element.form).size(); ++side)
            ++side_uses_[element.side(side).key()];
    }
    return side_uses_[face.key()] == 1;
  }

  MeshBuilder mesh_;
  AbaqusScope model_;
  std::map<std::string, AbaqusScope> parts_;
  std::map<std::string, AbaqusScope> instances_;
  AbaqusScope* scope_ = &model_;
  const Deck::Keyword* open_ = nullptr;  ///< the part, instance or assembly that has yet to end
  const Deck::Keyword* assembly_ = nullptr;
  bool has_ties_ = false;

  std::map<Member, std::int64_t> nodes_;
  std::map<Member, FileElement> elements_;
  std::map<std::string, std::size_t> node_counts_;  ///< by type
  std::set<std::array<int, 8>> places_;
  std::map<std::array<int, 8>, int> side_uses_;
  std::set<std::string> left_out_;
  int repeated_ = 0;
  int groups_ = 0;
};

}  // namespace

MeshData read_abaqus(const std::string& text, const FileSpec& file) {
  return AbaqusReader(file.name).read(Deck(text, file));
}

}  // namespace amrc
