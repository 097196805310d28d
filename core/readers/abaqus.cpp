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
  if (is_one_of({"cp", "cax", "cgax", "dc2d", "dcax", "ac2d", "acax", "s3", "s4", "s6", "s8", "s9", "stri", "m3d", "ds",
                 "r3d", "sfm3d"}))
    return 2;
  return is_one_of({"t2d", "t3d", "b2", "b3", "dc1d", "r2d", "rax"}) ? 1 : 0;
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

/// What a keyword that we pass over does to the mechanics, or null.
const char* effect_of(const std::string& keyword) {
  static const std::map<std::string, const char*> effects = {{"boundary", "supports"},
                                                             {"cload", "loads"},
                                                             {"dload", "loads"},
                                                             {"dsload", "loads"},
                                                             {"temperature", "loads"},
                                                             {"pre-tensionsection", "loads"},
                                                             {"material", "materials"},
                                                             {"uelproperty", "materials"},
                                                             {"orientation", "orientations"},
                                                             {"transform", "orientations"},
                                                             {"initialconditions", "initial conditions"},
                                                             {"imperfection", "imperfections"},
                                                             {"modelchange", "model changes"},
                                                             {"tie", "ties"},
                                                             {"equation", "equations"},
                                                             {"mpc", "multi-point constraints"},
                                                             {"coupling", "couplings"},
                                                             {"kinematiccoupling", "couplings"},
                                                             {"distributingcoupling", "couplings"},
                                                             {"shelltosolidcoupling", "couplings"},
                                                             {"fastener", "fasteners"},
                                                             {"rigidbody", "rigid bodies"},
                                                             {"embeddedelement", "embedded elements"},
                                                             {"rebar", "rebars"},
                                                             {"rebarlayer", "rebars"},
                                                             {"foundation", "foundations"},
                                                             {"contact", "contact"},
                                                             {"contactpair", "contact"},
                                                             {"cohesivebehavior", "cohesive contact"},
                                                             {"debond", "debonding"},
                                                             {"enrichment", "enriched cracks"},
                                                             {"nodalthickness", "nodal thicknesses"}};
  const auto found = effects.find(keyword);
  return found == effects.end() ? nullptr : found->second;
}

bool is_rigid(const std::string& type) { return type.starts_with('r'); }

class AbaqusReader {
 public:
  explicit AbaqusReader(const std::string& source) : mesh_(source) {}

  MeshData read(const Deck& deck) {
    for (const Deck::Keyword& keyword : deck.keywords) update(keyword);
    if (open_ != nullptr) throw open_->line.error(fmt::format("the file ends before this *{} does", open_->name));
    if (instances_.empty() && model_.elements.empty() && parts_.size() == 1) model_ = parts_.begin()->second;
    has_body_ =
        has_body(model_) || std::ranges::any_of(instances_, [](const auto& entry) { return has_body(entry.second); });
    add_scope("", model_);
    for (const auto& [name, instance] : instances_) add_scope(name, instance);
    add_groups();
    note_losses();
    return mesh_.finish();
  }

 private:
  /// meshio calls the triangles of any mesh rigid, so such elements are the body if there is no other.
  static bool has_body(const AbaqusScope& scope) {
    return std::ranges::any_of(scope.elements, [](const auto& entry) {
      const int dimension = dimension_of_type(entry.second.type);
      return (dimension >= 2 || dimension < 0) && !is_rigid(entry.second.type);
    });
  }

  void note_losses() {
    if (repeated_ > 0)
      mesh_.note(fmt::format("{} elements lie on others, as overlay layers do", repeated_), "Each place counts once");
    if (redefined_ > 0)
      mesh_.note(fmt::format("{} nodes or elements have the label of an earlier one", redefined_),
                 "Only the last of each is kept");
    if (!undefined_.empty())
      mesh_.note(fmt::format("labels that are not defined were passed over in {}", fmt::join(undefined_, ", ")),
                 "Check where these lie, with amrc mesh");
    if (!cohesive_.empty())
      mesh_.note(
          fmt::format("the cohesive elements of type {} were left out, so nothing holds their two sides together",
                      fmt::join(cohesive_, ", ")),
          "Make them ordinary elements with a material of their own, or merge the two sides");
    if (instances_.size() > 1)
      mesh_.note("instances do not join nodes", "Merge what should hold together into one part");
  }

  void read_section(const Deck::Keyword& keyword) {
    has_sections_ = true;
    if (keyword.name != "solidsection" && keyword.name != "shellsection" && keyword.name != "membranesection") return;
    const std::vector<std::string_view> fields =
        keyword.data.empty() ? std::vector<std::string_view>() : keyword.data[0].fields();
    const std::optional<double> thickness = fields.empty() || fields[0].empty() ? 1 : parse_number<double>(fields[0]);
    thickness ? mesh_.add_thickness(*thickness) : mesh_.note_unread("thicknesses");
  }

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
      if (const char* effect = effect_of(keyword.name)) mesh_.note_unread(effect);
      if (keyword.name.ends_with("section")) read_section(keyword);
      scope_->read(keyword, instances_);
    }
  }

  void start_instance(const Deck::Keyword& keyword) {
    if (keyword.has("instance") || keyword.has("library"))
      throw keyword.line.error("an instance from an earlier analysis cannot be read", "Export its mesh as a part");
    const auto part = parts_.find(lower_case(keyword.at("part")));
    if (part == parts_.end()) throw keyword.line.error("its part has not been defined");
    scope_ = &(instances_[lower_case(keyword.at("name"))] = part->second);
    scope_->name = keyword.at("name");
    scope_->frame = {};
    open_ = &keyword;
  }

  void add_scope(const std::string& instance, const AbaqusScope& scope) {
    redefined_ += scope.redefined;
    for (const auto& [label, point] : scope.nodes) {
      nodes_[{instance, label}] = std::ssize(mesh_.points());
      mesh_.points().push_back(point);
    }
    for (const auto& [label, given] : scope.elements)
      if (const std::optional<FileElement> element = convert(instance, given)) {
        elements_[{instance, label}] = *element;
        if (has_body_ && is_rigid(given.type)) {
          mesh_.note_type(excerpt(given.type));
        } else if (places_.insert(element->key()).second) {
          mesh_.add(*element, given.nodes.size());
        } else {
          ++repeated_;
        }
      }
  }

  std::optional<FileElement> convert(const std::string& instance, const AbaqusScope::Element& given) {
    int dimension = dimension_of_type(given.type);
    if (dimension == 0 || (dimension < 0 && given.nodes.size() == 1)) {
      given.type.starts_with("coh") ? void(cohesive_.insert(excerpt(given.type)))
                                    : mesh_.note_type(excerpt(given.type));
      return std::nullopt;
    }
    std::vector<std::int64_t> nodes;
    for (const std::int64_t label : given.nodes) {
      const auto node = nodes_.find({instance, label});
      if (node == nodes_.end())
        throw given.line.error(fmt::format("an element uses node {}, which is not defined", label));
      nodes.push_back(node->second);
    }
    if (dimension < 0) dimension = is_plane(nodes) ? 2 : 3;
    if (has_sections_ && !is_rigid(given.type)) mesh_.note_type(excerpt(given.type), dimension);
    const std::optional<Form> form = form_of(dimension, nodes.size());
    if (!form || node_counts_.try_emplace(given.type, nodes.size()).first->second != nodes.size())
      throw given.line.error(
          fmt::format("an element of type {} cannot have {} nodes", excerpt(given.type), nodes.size()));
    if (dimension == 1) nodes[1] = nodes.back();  // the middle node of a beam is its second
    return mesh_.element(*form, nodes);
  }

  [[nodiscard]] bool is_plane(const std::vector<std::int64_t>& nodes) {
    if (nodes.size() < 4) return true;
    const auto edge = [&](std::int64_t node) { return mesh_.points()[node] - mesh_.points()[nodes[0]]; };
    const Vector<3> normal = cross(edge(nodes[1]), edge(nodes[2]));
    return std::ranges::all_of(nodes, [&](std::int64_t node) {
      return std::abs(dot(edge(node), normal)) <= 1e-6 * norm(normal) * norm(edge(node));
    });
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

  using Members = std::map<std::array<int, 8>, FileElement>;

  /// Labels that are not defined are passed over, as Abaqus does.
  [[nodiscard]] Members members_of(const AbaqusScope::Set& set, const std::string& owner) {
    Members members;
    for (const Member& member : set.members) {
      const std::string& instance = member.instance.empty() ? owner : member.instance;
      const AbaqusScope& scope = instance.empty() ? model_ : instances_.at(instance);
      const bool lists_nodes = set.of_nodes && member.side != AbaqusScope::all_nodes;
      for (const std::int64_t label : scope.labels_of(member, lists_nodes)) {
        if (lists_nodes ? !scope.nodes.contains(label) : !scope.elements.contains(label)) {
          undefined_.insert(excerpt(set.name));
        } else if (set.of_nodes) {
          for (const std::int64_t node : lists_nodes ? std::vector{label} : scope.elements.at(label).nodes)
            add_node({instance, node}, members);
        } else if (elements_.contains({instance, label})) {
          add_sides(elements_.at({instance, label}), member.side, set.name, members);
        }
      }
    }
    return members;
  }

  void add_node(const Member& node, Members& members) const {
    if (!nodes_.contains(node)) return;
    const FileElement point{Form::point, {static_cast<int>(nodes_.at(node))}};
    members.emplace(point.key(), point);
  }

  void add_sides(const FileElement& element, int wanted, const std::string& set, Members& members) {
    const int sides = static_cast<int>(sides_of(element.form).size());
    if (wanted >= sides)
      throw mesh_.error(fmt::format("surface {} has side {} of an element with {}", excerpt(set), wanted + 1, sides),
                        "Correct the deck");
    if (wanted == AbaqusScope::whole) members.emplace(element.key(), element);
    for (int side = 0; side < sides; ++side)
      if (side == wanted || (wanted == AbaqusScope::free_sides && is_free(element.side(side))))
        members.emplace(element.side(side).key(), element.side(side));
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
  bool has_sections_ = false;  ///< without any, lines and shells only mark the boundary, as in Gmsh's decks
  bool has_body_ = false;      ///< other than rigid elements

  std::map<Member, std::int64_t> nodes_;
  std::map<Member, FileElement> elements_;
  std::map<std::string, std::size_t> node_counts_;  ///< by type
  std::set<std::array<int, 8>> places_;
  std::map<std::array<int, 8>, int> side_uses_;
  std::set<std::string> cohesive_;

  std::set<std::string> undefined_;  ///< the sets that have such labels
  int redefined_ = 0;
  int repeated_ = 0;
  int groups_ = 0;
};

}  // namespace

MeshData read_abaqus(const std::string& text, const FileSpec& file) {
  return AbaqusReader(file.name).read(Deck(text, file));
}

}  // namespace amrc
