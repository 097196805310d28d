#include "readers/abaqus_scope.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "input/text.hpp"

namespace amrc {
namespace {

using Kind = AbaqusScope::Kind;
using Member = AbaqusScope::Member;
using Instances = std::map<std::string, AbaqusScope>;

/// An empty field is 0, and so is a missing one.
template <class Number>
std::vector<Number> numbers(const Deck::Line& line, std::size_t least = 0) {
  std::vector<Number> all;
  for (const std::string_view field : line.fields()) {
    const std::optional<Number> value = field.empty() ? Number{} : parse_number<Number>(field);
    if (!value) throw line.error(fmt::format("expected a number, found \"{}\"", excerpt(field)));
    all.push_back(*value);
  }
  all.resize(std::max(all.size(), least));
  return all;
}

Vector<3> turn(const Vector<3>& vector, const Vector<3>& axis, double degrees) {
  const double angle = degrees * std::numbers::pi / 180;
  return std::cos(angle) * vector + std::sin(angle) * cross(axis, vector) +
         (1 - std::cos(angle)) * dot(axis, vector) * axis;
}

class KeywordReader {
 public:
  KeywordReader(const Deck::Keyword& keyword, AbaqusScope& scope, const Instances& instances)
      : keyword_(keyword), scope_(scope), instances_(instances) {}

  void read_nodes() {
    const bool cylindrical = keyword_.has("system") && lower_case(keyword_.at("system")) == "c";
    if (keyword_.has("system") && lower_case(keyword_.at("system")) == "s")
      throw keyword_.line.error("spherical coordinates are not supported", "Have Abaqus/CAE write the deck again");
    std::vector<Member> added;
    for (const Deck::Line& line : keyword_.data) {
      const std::vector<double> given = numbers<double>(line, 4);
      if (!(std::abs(given[0]) < 1e15) || line.fields().size() < 2)
        throw line.error("this is not a label and coordinates");
      added.push_back({.label = std::llround(given[0])});
      scope_.nodes[added.back().label] =
          cylindrical ? turn({given[1], 0, given[3]}, {0, 0, 1}, given[2]) : Vector<3>{given[1], given[2], given[3]};
    }
    if (keyword_.has("nset")) extend(Kind::nodes, keyword_.at("nset"), added);
  }

  /// A line that ends in a comma goes on in the next, unless the writer ends all lines so.
  void read_elements() {
    const std::vector<Deck::Line>& lines = keyword_.data;
    const bool always_comma = !lines.empty() && lines.back().text.ends_with(',');
    const std::string type = lower_case(keyword_.at("type"));
    const std::size_t least = type.find("3d20") != std::string::npos ? 21 : 0;
    std::vector<Member> added;
    for (auto line = lines.begin(); line != lines.end(); ++line) {
      const Deck::Line first = *line;
      std::vector<std::int64_t> labels = numbers<std::int64_t>(first);
      while (line + 1 != lines.end() && (labels.size() < least || (!always_comma && line->text.ends_with(','))))
        std::ranges::copy(numbers<std::int64_t>(*++line), std::back_inserter(labels));
      if (labels.size() < 2) throw first.error("an element has no nodes");
      added.push_back({.label = labels[0]});
      scope_.elements.insert_or_assign(labels[0],
                                       AbaqusScope::Element{type, {labels.begin() + 1, labels.end()}, first});
    }
    if (keyword_.has("elset")) extend(Kind::elements, keyword_.at("elset"), added);
  }

  /// The overlay layers of phase-field decks are sometimes made so.
  void copy_elements() {
    if (keyword_.has("reflect") || (keyword_.has("shiftnodes") && keyword_.at("shiftnodes") != "0"))
      throw keyword_.line.error("only copies on the same nodes are supported", "Have Abaqus/CAE write the deck again");
    if (keyword_.has("newset"))
      extend(Kind::elements, keyword_.at("newset"), find(Kind::elements, keyword_.at("oldset"), keyword_.line));
  }

  void read_set(Kind kind, const std::string& name) {
    std::vector<Member> added;
    for (const Deck::Line& line : keyword_.data) {
      if (keyword_.has("generate")) {
        generate(kind, line, added);
        continue;
      }
      const bool from_elements = kind == Kind::nodes && keyword_.has("elset");
      for (const std::string_view field : line.fields())
        if (!field.empty() && !from_elements) append(find(kind, field, line), added);
    }
    if (kind == Kind::nodes && keyword_.has("elset")) add_nodes_of(keyword_.at("elset"), added);
    extend(kind, name, added);
  }

  void read_surface() {
    const std::string type = keyword_.has("type") ? lower_case(keyword_.at("type")) : "element";
    if ((type != "element" && type != "node") || keyword_.has("combine") || keyword_.has("crop")) return;
    std::vector<Member> added;
    for (const Deck::Line& line : keyword_.data) {
      const std::vector<std::string_view> fields = line.fields();
      if (fields.empty() || fields[0].empty()) continue;
      const std::string side = fields.size() > 1 ? lower_case(fields[1]) : "";
      const bool is_numbered =
          side.size() == 2 && (side[0] == 's' || side[0] == 'e') && side[1] > '0' && side[1] <= '9';
      std::vector<Member> members = find(type == "node" ? Kind::nodes : Kind::elements, fields[0], line);
      if (type == "element")
        for (Member& member : members) member.side = is_numbered ? side[1] - '1' : side.empty() ? -2 : -1;
      append(members, added);
    }
    extend(Kind::surface, keyword_.at("name"), added).of_nodes = type == "node";
  }

 private:
  static void tidy(std::vector<Member>& members) {
    std::ranges::sort(members);
    members.erase(std::unique(members.begin(), members.end()), members.end());
  }

  /// Sets that name each other would grow without bound if they kept their repeats.
  static void append(const std::vector<Member>& more, std::vector<Member>& list) {
    if (list.size() + more.size() > list.capacity() && more.size() > 1) tidy(list);
    list.insert(list.end(), more.begin(), more.end());
  }

  AbaqusScope::Set& extend(Kind kind, const std::string& name, const std::vector<Member>& added) {
    AbaqusScope::Set& set =
        scope_.sets.try_emplace({kind, lower_case(name)}, name, keyword_.has("internal"), kind == Kind::nodes)
            .first->second;
    append(added, set.members);
    return set;
  }

  [[nodiscard]] std::string instance() const {
    return keyword_.has("instance") ? lower_case(keyword_.at("instance")) : "";
  }

  [[nodiscard]] const AbaqusScope& scope_of(const std::string& instance_name) const {
    if (instance_name.empty()) return scope_;
    if (!instances_.contains(instance_name))
      throw keyword_.line.error(fmt::format("there is no instance \"{}\"", excerpt(instance_name)));
    return instances_.at(instance_name);
  }

  /// Only labels that exist are listed, so an absurd range costs nothing.
  void generate(Kind kind, const Deck::Line& line, std::vector<Member>& added) const {
    const std::vector<std::int64_t> range = numbers<std::int64_t>(line, 3);
    if (range[0] < 0 || range[2] < 0) throw line.error("a range has a negative number");
    std::vector<Member> members;
    const auto list = [&](const auto& known) {
      for (auto next = known.lower_bound(range[0]); next != known.end() && next->first <= range[1]; ++next)
        if ((next->first - range[0]) % std::max<std::int64_t>(range[2], 1) == 0)
          members.push_back({instance(), next->first});
    };
    kind == Kind::nodes ? list(scope_of(instance()).nodes) : list(scope_of(instance()).elements);
    append(members, added);
  }

  /// A label or a set, after an instance and a dot if need be.
  [[nodiscard]] std::vector<Member> find(Kind kind, std::string_view field, const Deck::Line& line) const {
    std::string name = lower_case(replace_all(field, "\"", ""));
    std::string owner = instance();
    if (const std::size_t dot = name.find('.'); dot != std::string::npos && instances_.contains(name.substr(0, dot))) {
      owner = name.substr(0, dot);
      name.erase(0, dot + 1);
    }
    const AbaqusScope& scope = scope_of(owner);
    if (const std::optional<std::int64_t> label = parse_number<std::int64_t>(name)) return {{owner, *label}};
    const auto set = scope.sets.find({kind, name});
    if (set == scope.sets.end())
      throw line.error(fmt::format("there is no set \"{}\" before this line", excerpt(field)));
    std::vector<Member> members = set->second.members;
    for (Member& member : members)
      if (member.instance.empty()) member.instance = owner;
    return members;
  }

  void add_nodes_of(const std::string& element_set, std::vector<Member>& added) const {
    for (const Member& member : find(Kind::elements, element_set, keyword_.line)) {
      const auto& elements = scope_of(member.instance).elements;
      if (const auto element = elements.find(member.label); element != elements.end())
        for (const std::int64_t node : element->second.nodes) added.push_back({member.instance, node});
    }
  }

  const Deck::Keyword& keyword_;
  AbaqusScope& scope_;
  const Instances& instances_;
};

}  // namespace

void AbaqusScope::read(const Deck::Keyword& keyword, const Instances& instances) {
  KeywordReader reader(keyword, *this, instances);
  const std::string& word = keyword.name;
  if (word == "node") reader.read_nodes();
  if (word == "element") reader.read_elements();
  if (word == "elcopy") reader.copy_elements();
  if (word == "nset") reader.read_set(Kind::nodes, keyword.at("nset"));
  if (word == "elset") reader.read_set(Kind::elements, keyword.at("elset"));
  if (word == "surface") reader.read_surface();
  if (word == "ngen" || word == "nfill" || word == "ncopy" || word == "nmap" || word == "elgen" ||
      (word == "system" && !keyword.data.empty()))
    throw keyword.line.error(fmt::format("*{} is not supported", word),
                             "Import the deck into Abaqus/CAE and write it again, which lists all nodes and elements");
}

void AbaqusScope::place(const Deck::Keyword& instance) {
  for (const Deck::Line& line : instance.data) {
    const std::vector<double> given = numbers<double>(line, 3);
    const Vector<3> first{given[0], given[1], given[2]};
    if (given.size() < 7) {
      for (auto& [label, point] : nodes) point = point + first;
      continue;
    }
    const Vector<3> axis = Vector<3>{given[3], given[4], given[5]} - first;
    for (auto& [label, point] : nodes) point = first + turn(point - first, (1 / norm(axis)) * axis, given[6]);
  }
}

}  // namespace amrc
