// The archive that Ansys writes by CDWRITE, in its blocked form. Components and material numbers become groups.

#include "readers/formats.hpp"
#include "readers/labelled_mesh.hpp"
#include "readers/line_scanner.hpp"

namespace amrc {
namespace {

constexpr std::int64_t mesh_only = 200;  // the type that only marks a place

/// An entry of the table of element types.
struct Type {
  std::int64_t number = 0;  ///< such as 185
  std::int64_t first_option = 0;
};

/// Null for what is no part of a body, such as a link or a contact element. Wedges, pyramids and triangles are stored
/// as bricks and quadrilaterals that repeat nodes.
std::optional<Form> form_of_type(const Type& type, std::size_t nodes) {
  static const std::set<std::int64_t> plane = {2,   13,  25,  28,  35,  41,  42,  43,  53,  55,  57,  63,
                                               67,  75,  77,  78,  82,  83,  93,  121, 131, 132, 162, 163,
                                               181, 182, 183, 222, 223, 230, 233, 238, 281, 292, 293};
  static const std::set<std::int64_t> solid = {5,   45,  46,  62,  64,  65,  69,  70,  72,  73,  87,  90,  92,
                                               95,  96,  97,  98,  122, 123, 164, 168, 185, 186, 187, 190, 225,
                                               226, 227, 231, 232, 236, 237, 239, 240, 278, 279, 285, 291};
  using enum Form;
  if (type.number == mesh_only)
    return std::array{line, line, triangle, quadrilateral, tetrahedron, hexahedron}[std::clamp<std::int64_t>(
        type.first_option / 2, 0, 5)];
  if (plane.contains(type.number)) return nodes == 3 || nodes == 6 ? triangle : quadrilateral;
  if (solid.contains(type.number)) return nodes == 4 || nodes == 10 ? tetrahedron : hexahedron;
  return std::nullopt;
}

class AnsysReader {
 public:
  AnsysReader(const std::string& text, const std::string& source) : in_(text, source), mesh_(source) {}

  MeshData read() {
    while (!in_.at_end()) {
      const std::string_view line = in_.line();
      command_ = split_fields(line.substr(0, line.find('!')), ',');
      command_.resize(std::max<std::size_t>(command_.size(), 5));
      read_command(lower_case(command_[0]));
    }
    if (mesh_.points().empty())
      throw mesh_.error("there is no NBLOCK", "Write the file by CDWRITE, in its default, blocked form");
    // Components are numbered after the materials, so that a number means one group.
    int number = highest_material_;
    for (const Component& component : components_) {
      const LabelledMesh::Set set{++number, component.name};
      for (const auto& [first, last] : component.ranges)
        component.of_nodes ? mesh_.add_nodes(set, first, last) : mesh_.add_elements(set, first, last);
    }

    return mesh_.finish();
  }

 private:
  struct Component {
    std::string name;
    bool of_nodes = false;
    std::vector<std::array<std::int64_t, 2>> ranges{};
  };

  void read_command(const std::string& name) {
    static const std::map<std::string, const char*> mechanical = {{"acel", "loads"},
                                                                  {"bf", "loads"},
                                                                  {"bfblock", "loads"},
                                                                  {"f", "loads"},
                                                                  {"sf", "loads"},
                                                                  {"sfe", "loads"},
                                                                  {"sfeblock", "loads"},
                                                                  {"d", "supports"},
                                                                  {"ce", "constraint equations"},
                                                                  {"cerig", "constraint equations"},
                                                                  {"rbe3", "constraint equations"},
                                                                  {"cp", "coupled nodes"},
                                                                  {"mp", "materials"},
                                                                  {"mpdata", "materials"},
                                                                  {"tb", "materials"},
                                                                  {"r", "real constants, such as thicknesses"},
                                                                  {"rlblock", "real constants, such as thicknesses"},
                                                                  {"sectype", "sections, with their thicknesses"},
                                                                  {"inistate", "initial states"}};
    if (mechanical.contains(name)) mesh_.note_unread(mechanical.at(name));
    const std::optional<std::int64_t> subject = parse_number<std::int64_t>(command_[1]);  // or it is a parameter
    if (name == "et" && subject)
      types_[*subject] = {type_number(command_[2]), parse_number<std::int64_t>(command_[3]).value_or(0)};
    if (name.starts_with("keyo") && subject && command_[2] == "1")
      types_[*subject].first_option = parse_number<std::int64_t>(command_[3]).value_or(0);
    if (name == "etblock") read_types();
    if (name == "nblock") read_nodes();
    if (name == "eblock") read_elements(lower_case(command_[2]));
    if (name == "cmblock") read_component();
    const bool ends_block = std::ranges::find(command_, "-1") != command_.end();
    if ((name == "n" || name == "en" || name == "e") && !ends_block)
      mesh_.note_unread("nodes and elements outside blocks");
  }

  /// Of "185" or "SOLID185".
  static std::int64_t type_number(std::string_view name) {
    return parse_number<std::int64_t>(name.substr(std::min(name.find_first_of("0123456789"), name.size()))).value_or(0);
  }

  /// Takes the widths of the fields from a line such as (3i9,6e21.13e3).
  void read_format() {
    const std::string line = lower_case(trim(in_.line()));
    if (!line.starts_with('(') || !line.ends_with(')')) throw in_.error("expected the block's format, such as (19i9)");
    widths_.clear();
    integers_ = 0;
    for (const std::string_view item : split_fields(std::string_view(line).substr(1, line.size() - 2), ',')) {
      const std::size_t letter = item.find_first_of("aiefg");
      if (letter == std::string_view::npos) throw in_.error("this format is not supported");
      const std::string_view size = item.substr(letter + 1);
      const std::int64_t count = letter == 0 ? 1 : in_.parse<std::int64_t>(item.substr(0, letter));
      const auto width = in_.parse<std::int64_t>(size.substr(0, size.find('.')));
      if (count < 1 || width < 1 || count > 100 || width > 100) throw in_.error("this format is not supported");
      widths_.insert(widths_.end(), count, width);
      if (item[letter] == 'i') integers_ += count;
    }
  }

  /// The fields of the next line, which may leave out those at its end. None if the line ends the block.
  std::vector<std::string_view> record() {
    std::string_view line = in_.line();
    while (trim(line).empty()) line = in_.line();
    const std::string start = lower_case(trim(line).substr(0, 3));
    if (start == "-1" || start == "-1 " || start.starts_with("n,")) return {};
    return fields_of(line);
  }

  [[nodiscard]] std::vector<std::string_view> fields_of(std::string_view line) const {
    std::vector<std::string_view> fields;
    line = line.substr(0, line.find_last_not_of(" \t") + 1);
    for (auto width = widths_.begin(); width != widths_.end() && !line.empty(); ++width) {
      // Numbers stand at the right of their fields, so one that ends early has been shifted or cut.
      fields.push_back(trim(line.substr(0, *width)));
      if (!fields.back().empty() && (line.size() < *width || (line[*width - 1] == ' ' && fields.size() <= integers_)))
        throw in_.error("the numbers are not in the columns that the block's format gives");
      line.remove_prefix(std::min(*width, line.size()));
    }
    return fields;
  }

  [[nodiscard]] std::vector<std::int64_t> integers(const std::vector<std::string_view>& fields) const {
    std::vector<std::int64_t> numbers;
    numbers.reserve(fields.size());
    for (const std::string_view field : fields) numbers.push_back(field.empty() ? 0 : in_.parse<std::int64_t>(field));
    return numbers;
  }

  void read_types() {
    read_format();
    for (auto fields = record(); !fields.empty(); fields = record()) {
      fields.resize(3);
      const std::vector<std::int64_t> numbers = integers(fields);
      types_[numbers[0]] = {numbers[1], numbers[2]};
    }
  }

  void read_nodes() {
    read_format();
    for (auto fields = record(); !fields.empty(); fields = record()) {
      Vector<3> point{};
      for (std::size_t axis = 0; axis < 3 && integers_ + axis < fields.size(); ++axis)
        if (!fields[integers_ + axis].empty()) point[axis] = in_.parse<double>(fields[integers_ + axis]);
      mesh_.add_node(in_.parse<std::int64_t>(fields[0]), point);
    }
  }

  void read_elements(const std::string& kind) {
    if (!kind.empty() && kind != "solid")
      throw in_.error(fmt::format("blocks of the kind {} are not supported", excerpt(kind)),
                      "Write the file by CDWRITE, in its default, blocked form");
    read_format();
    for (auto fields = record(); !fields.empty(); fields = record()) {
      std::vector<std::int64_t> numbers = integers(fields);
      // A solid's record has its material, type, six more attributes, count of nodes, a spare field and its label.
      // Another's has its label, type, real constants, material and coordinate system.
      const std::ptrdiff_t head = kind.empty() ? 5 : 11;
      if (std::ssize(numbers) <= head) throw in_.error("an element has no nodes");
      while (!kind.empty() && std::ssize(numbers) - head < numbers[8])
        std::ranges::copy(integers(fields_of(in_.line())), std::back_inserter(numbers));
      if (!kind.empty() && std::ssize(numbers) - head != numbers[8])
        throw in_.error("an element has more nodes than its record says");
      add_element(numbers[kind.empty() ? 0 : 10], numbers[1], numbers[kind.empty() ? 3 : 0],
                  {numbers.begin() + head, numbers.end()}, !kind.empty());
    }
  }

  void add_element(std::int64_t label, std::int64_t type, std::int64_t material, const std::vector<std::int64_t>& nodes,
                   bool is_solid) {
    if (!types_.contains(type) && is_solid) throw in_.error(fmt::format("no ET command defines element type {}", type));
    const Type known = types_.contains(type) ? types_.at(type) : Type{};
    const std::optional<Form> form = form_of_type(known, nodes.size());
    if (known.number != mesh_only)
      mesh_.note_type(known.number == 0 ? "unknown" : std::to_string(known.number), form ? dimension_of(*form) : 0);
    if (!form) return;
    if (material < 0 || material > 100'000'000) throw in_.error("this is not the number of a material");
    highest_material_ = std::max(highest_material_, static_cast<int>(material));
    mesh_.add_member({static_cast<int>(material)}, mesh_.add_element(label, *form, nodes, nodes.size()));
  }

  /// A negative entry ends a range that starts at the one before.
  void read_component() {
    const std::string kind = lower_case(command_[2]);
    Component component{std::string(command_[1]), kind == "node"};
    auto left = in_.parse<std::int64_t>(command_[3]);
    read_format();
    while (left > 0)
      for (const std::int64_t entry : integers(fields_of(in_.line()))) {
        --left;
        if (entry < 0 && (component.ranges.empty() || entry < -std::numeric_limits<int>::max()))
          throw in_.error("this range is not valid");
        if (entry < 0) component.ranges.back()[1] = -entry;
        if (entry > 0) component.ranges.push_back({entry, entry});
      }
    if (left < 0) throw in_.error("the component holds more than its count says");
    if (kind == "node" || kind.starts_with("elem")) components_.push_back(std::move(component));
  }

  LineScanner in_;
  LabelledMesh mesh_;
  std::vector<std::string_view> command_;
  std::vector<std::size_t> widths_;  ///< of the present block's fields
  std::size_t integers_ = 0;         ///< among those
  std::map<std::int64_t, Type> types_;
  std::vector<Component> components_;
  int highest_material_ = 0;
};

}  // namespace

MeshData read_ansys(const std::string& text, const FileSpec& file) { return AnsysReader(text, file.name).read(); }

}  // namespace amrc
