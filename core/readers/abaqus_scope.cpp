#include "readers/abaqus_scope.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <set>

#include "input/text.hpp"
#include "readers/abaqus_generation.hpp"

namespace amrc {
namespace {

using Kind = AbaqusScope::Kind;
using Member = AbaqusScope::Member;
using Instances = std::map<std::string, AbaqusScope>;

void refuse_parameters(const Deck::Keyword& keyword, std::initializer_list<const char*> names) {
  for (const char* name : names)
    if (keyword.has(name))
      throw keyword.line.error(fmt::format("*{} with {} is not supported", keyword.name, name),
                               "Have Abaqus/CAE write the deck again");
}

/// The origin, a point on the x axis, and one in the plane of x and y. What is left out stays parallel to the global
/// axes.
AbaqusScope::Frame read_system(const Deck::Keyword& keyword) {
  if (keyword.data.empty()) return {};
  const std::vector<double> given = keyword.data[0].numbers<double>(6);
  AbaqusScope::Frame frame{.origin = {given[0], given[1], given[2]}};
  if (keyword.data[0].fields().size() <= 3) return frame;
  const auto unit = [](const Vector<3>& vector) { return (1 / norm(vector)) * vector; };
  auto& [x, y, z] = frame.axes;
  x = Vector<3>{given[3], given[4], given[5]} - frame.origin;
  if (keyword.data.size() > 1) {
    const std::vector<double> third = keyword.data[1].numbers<double>(3);
    z = unit(cross(x, Vector<3>{third[0], third[1], third[2]} - frame.origin));
  }
  y = unit(cross(z, x));
  x = cross(y, z);
  if (!std::isfinite(norm(x))) throw keyword.line.error("its points lie on a line");
  return frame;
}

/// Of a surface's line: S1 or E1 and so on, either face of a shell, or nothing.
int side_named(const std::string& name, const Deck::Line& line) {
  if (name.empty()) return AbaqusScope::free_sides;
  if (name.size() == 2 && (name[0] == 's' || name[0] == 'e') && name[1] > '0' && name[1] <= '6') return name[1] - '1';
  if (name == "edge") return AbaqusScope::free_sides;
  if (name == "spos" || name == "sneg" || name == "interior" || name.starts_with("end")) return AbaqusScope::whole;
  throw line.error(fmt::format("\"{}\" is not a side of an element", excerpt(name)), "Write one like S1");
}

class KeywordReader {
 public:
  KeywordReader(const Deck::Keyword& keyword, AbaqusScope& scope, const Instances& instances)
      : keyword_(keyword), scope_(scope), instances_(instances) {}

  void read_nodes() {
    const std::string system = keyword_.has("system") ? lower_case(keyword_.at("system")) : "r";
    if (system != "r" && system != "c" && system != "s") throw keyword_.line.error("its system is not R, C or S");
    std::vector<Member> added;
    for (const Deck::Line& line : keyword_.data) {
      const std::vector<double> given = line.numbers<double>(4);
      if (!(std::abs(given[0]) < 1e15) || (line.fields().size() < 2 && !line.text.ends_with(',')))
        throw line.error("this is not a label and coordinates");
      Vector<3> point{given[1], given[2], given[3]};
      if (system == "c") point = turn({given[1], 0, given[3]}, {0, 0, 1}, given[2]);
      if (system == "s") point = turn(turn({given[1], 0, 0}, {0, -1, 0}, given[3]), {0, 0, 1}, given[2]);
      added.push_back({.label = std::llround(given[0])});
      if (!scope_.nodes.insert_or_assign(added.back().label, scope_.frame.point(point)).second) ++scope_.redefined;
    }
    if (keyword_.has("nset")) extend(Kind::nodes, keyword_.at("nset"), added);
  }

  /// A line that ends in a comma goes on in the next, until the element has its nodes. If its type does not tell their
  /// number, that holds unless the writer ends all lines so.
  void read_elements() {
    refuse_parameters(keyword_, {"file", "offset", "solidelementnumbering"});
    const std::vector<Deck::Line>& lines = keyword_.data;
    const bool always_comma = !lines.empty() && lines.back().text.ends_with(',');
    const std::string type = lower_case(keyword_.at("type"));
    const std::size_t nodes = nodes_of_type(type);
    std::vector<Member> added;
    for (auto line = lines.begin(); line != lines.end(); ++line) {
      const Deck::Line first = *line;
      std::vector<std::int64_t> labels = first.numbers<std::int64_t>();
      const auto goes_on = [&] {
        if (labels.size() <= nodes) return line->text.ends_with(',') || nodes > 15;
        return nodes == 0 && !always_comma && line->text.ends_with(',');
      };
      while (line + 1 != lines.end() && goes_on())
        std::ranges::copy((++line)->numbers<std::int64_t>(), std::back_inserter(labels));
      if (labels.size() < 2) throw first.error("an element has no nodes");
      if (labels.size() <= nodes)
        throw first.error(fmt::format("an element of type {} cannot have {} nodes", excerpt(type), labels.size() - 1));
      added.push_back({.label = labels[0]});
      if (!scope_.elements
               .insert_or_assign(labels[0], AbaqusScope::Element{type, {labels.begin() + 1, labels.end()}, first})
               .second)
        ++scope_.redefined;
    }
    if (keyword_.has("elset")) extend(Kind::elements, keyword_.at("elset"), added);
  }

  /// Keywords that make nodes or elements from others.
  void generate() {
    refuse_parameters(keyword_, {"reflect", "singular", "twostep"});
    const std::string& word = keyword_.name;
    const Kind kind = word.starts_with('n') ? Kind::nodes : Kind::elements;
    const auto labels_in = [&](std::string_view set) {
      std::set<std::int64_t> labels;
      for (const Member& member : find(kind, set, keyword_.line))
        std::ranges::copy(scope_.labels_of(member, kind == Kind::nodes), std::inserter(labels, labels.end()));
      return std::vector(labels.begin(), labels.end());
    };
    std::vector<Member> added;
    for (const std::int64_t label : generate_in(scope_, keyword_, labels_in)) added.push_back({.label = label});
    for (const char* set : {"nset", "elset", "newset"})
      if (keyword_.has(set)) extend(kind, keyword_.at(set), added);
  }

  void read_set(Kind kind, const std::string& name) {
    std::vector<Member> added;
    for (const Deck::Line& line : keyword_.data) {
      if (keyword_.has("generate")) {
        add_range(line, added);
        continue;
      }
      const bool from_elements = kind == Kind::nodes && keyword_.has("elset");
      for (const std::string_view field : line.fields())
        if (!field.empty() && !from_elements) append(find(kind, field, line), added);
    }
    if (kind == Kind::nodes && keyword_.has("elset"))
      for (Member member : find(Kind::elements, keyword_.at("elset"), keyword_.line)) {
        member.side = AbaqusScope::all_nodes;
        added.push_back(member);
      }
    extend(kind, name, added);
  }

  void read_surface() {
    std::string type = keyword_.has("type") ? lower_case(keyword_.at("type")) : "element";
    for (const std::string_view whole : {"element", "node"})
      if (whole.starts_with(type)) type = whole;
    if ((type != "element" && type != "node") || keyword_.has("combine") || keyword_.has("crop")) return;
    std::vector<Member> added;
    for (const Deck::Line& line : keyword_.data) {
      const std::vector<std::string_view> fields = line.fields();
      if (fields.empty() || fields[0].empty()) continue;
      std::vector<Member> members = find(type == "node" ? Kind::nodes : Kind::elements, fields[0], line);
      if (type == "element")
        for (Member& member : members) member.side = side_named(fields.size() > 1 ? lower_case(fields[1]) : "", line);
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

  void add_range(const Deck::Line& line, std::vector<Member>& added) const {
    const std::vector<std::int64_t> range = line.numbers<std::int64_t>(3);
    if (range[0] < 0 || range[2] < 0) throw line.error("a range has a negative number");
    if (range[1] < range[0]) throw line.error("a range ends before it starts");
    static_cast<void>(scope_of(instance()));
    added.push_back(
        {.instance = instance(), .label = range[0], .last = range[1], .step = std::max<std::int64_t>(range[2], 1)});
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
  if (word == "ngen" || word == "nfill" || word == "elgen" || word == "elcopy") reader.generate();
  if (word == "system") frame = read_system(keyword);
  if (word == "nset") reader.read_set(Kind::nodes, keyword.at("nset"));
  if (word == "elset") reader.read_set(Kind::elements, keyword.at("elset"));
  if (word == "surface") reader.read_surface();
  if (word == "ncopy" || word == "nmap")
    throw keyword.line.error(fmt::format("*{} is not supported", word),
                             "Import the deck into Abaqus/CAE and write it again, which lists all nodes and elements");
}

std::vector<std::int64_t> AbaqusScope::labels_of(const Member& member, bool of_nodes) const {
  if (member.step == 0) return {member.label};
  std::vector<std::int64_t> labels;
  const auto list = [&](const auto& known) {
    for (auto next = known.lower_bound(member.label); next != known.end() && next->first <= member.last; ++next)
      if ((next->first - member.label) % member.step == 0) labels.push_back(next->first);
  };
  of_nodes ? list(nodes) : list(elements);
  return labels;
}

void AbaqusScope::place(const Deck::Keyword& instance) {
  for (const Deck::Line& line : instance.data) {
    const std::vector<double> given = line.numbers<double>(3);
    const Vector<3> first{given[0], given[1], given[2]};
    if (given.size() < 7) {
      for (auto& [label, point] : nodes) point = point + first;
      continue;
    }
    const Vector<3> axis = Vector<3>{given[3], given[4], given[5]} - first;
    for (auto& [label, point] : nodes) point = first + turn(point - first, (1 / norm(axis)) * axis, given[6]);
  }
}

std::size_t nodes_of_type(const std::string& type) {
  if (type.ends_with('v') || type.starts_with("c3d15v") || type.starts_with("c3d27")) return 0;  // their number varies
  for (const std::string_view family : {"c3d", "dc3d", "cps", "cpe", "cax", "dc2d", "dcax", "m3d", "r3d", "t2d", "t3d",
                                        "coh2d", "coh3d", "cohax", "sc", "s"}) {
    if (!type.starts_with(family)) continue;
    const std::string_view rest = std::string_view(type).substr(family.size());
    const std::int64_t count =
        parse_number<std::int64_t>(rest.substr(0, rest.find_first_not_of("0123456789"))).value_or(0);
    return count > 20 ? 0 : count;
  }
  return 0;
}

Vector<3> turn(const Vector<3>& vector, const Vector<3>& axis, double degrees) {
  const double angle = degrees * std::numbers::pi / 180;
  return std::cos(angle) * vector + std::sin(angle) * cross(axis, vector) +
         (1 - std::cos(angle)) * dot(axis, vector) * axis;
}

}  // namespace amrc
