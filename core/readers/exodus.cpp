// Exodus II, through netCDF: element blocks, side sets and node sets become groups.

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "input/text.hpp"
#include "readers/formats.hpp"
#include "readers/mesh_builder.hpp"
#include "readers/netcdf_file.hpp"

namespace amrc {
namespace {

/// Of each side as Exodus numbers them, its place among ours.
std::vector<int> side_order(Form form) {
  switch (form) {
    case Form::tetrahedron: return {1, 2, 3, 0};
    case Form::pyramid: return {1, 2, 3, 4, 0};
    case Form::prism: return {2, 3, 4, 0, 1};
    case Form::hexahedron: return {2, 3, 4, 5, 0, 1};
    case Form::quadrilateral: return {0, 1, 2, 3};
    case Form::triangle: return {0, 1, 2};
    default: return {};
  }
}

class ExodusReader {
 public:
  ExodusReader(const std::string& bytes, const FileSpec& file) : file_(bytes, file), mesh_(file.name) {}

  MeshData read() {
    read_points();
    const std::vector<Group> side_sets = list("ss", "num_side_sets");
    const std::vector<Group> node_sets = list("ns", "num_node_sets");
    int index = 0;
    for (const Group& block : list("eb", "num_el_blk")) read_block(++index, block);
    index = 0;
    settle_side_numbers(side_sets.size());
    for (const Group& set : side_sets) read_side_set(++index, set);
    index = 0;
    for (const Group& set : node_sets) read_node_set(++index, set);
    index = 0;
    for (const Group& set : list("els", "num_elem_sets")) read_element_set(++index, set);
    MeshData mesh = mesh_.finish();
    tell_apart(mesh.groups);
    return mesh;
  }

 private:
  enum Family : int { sides, nodes, blocks, element_sets };

  /// Sides 1 and 2 of a shell are its faces, and its edges follow.
  struct Element : FileElement {
    bool is_shell = false;
  };
  using Sides = std::vector<std::pair<const Element*, std::int64_t>>;

  void read_points() {
    const std::size_t count = file_.length("num_nodes");
    dimension_ = file_.length("num_dim");
    if (count == 0 || dimension_ < 2 || dimension_ > 3)
      throw mesh_.error("this is not an Exodus mesh of two or three dimensions",
                        "For HDF5 data, give their .xdmf file");
    std::vector<double> all = file_.values<double>("coord");
    for (std::size_t axis = all.empty() ? 0 : dimension_; axis < dimension_; ++axis)
      std::ranges::copy(file_.values<double>(std::string("coord") + "xyz"[axis]), std::back_inserter(all));
    if (all.size() != count * dimension_) throw mesh_.error("the coordinates do not match the number of nodes");
    mesh_.points().resize(count);
    for (std::size_t i = 0; i < all.size(); ++i) mesh_.points()[i % count][i / count] = all[i];
  }

  /// The numbers and names of the blocks, or of one kind of sets.
  [[nodiscard]] std::vector<Group> list(const std::string& prefix, const char* dimension) const {
    const std::vector<std::int64_t> numbers = file_.values<std::int64_t>(prefix + "_prop1");
    const std::vector<char> names = file_.values<char>(prefix + "_names");
    std::vector<Group> groups(file_.length(dimension));
    for (std::size_t i = 0; i < groups.size(); ++i) {
      groups[i].number = static_cast<int>(i < numbers.size() ? numbers[i] : static_cast<std::int64_t>(i) + 1);
      const std::size_t width = names.size() / groups.size();
      const std::string_view name(names.data() + i * width, width);
      groups[i].name = valid_utf8(std::string(trim(name.substr(0, name.find('\0')))));
    }
    return groups;
  }

  MeshBuilder::Part& add(const Group& group, Family family, const FileElement& member) {
    MeshBuilder::Part& part = mesh_.part(dimension_of(member.form), group.number, family);
    if (part.members.empty() && !group.name.empty()) part.group.name = group.name;
    part.members.push_back(member);
    return part;
  }

  [[nodiscard]] Form form_of(const std::string& type, std::size_t width) const {
    using enum Form;
    for (const auto& [lead, form] :
         std::initializer_list<std::pair<const char*, Form>>{{"tri", triangle},
                                                             {"qua", quadrilateral},
                                                             {"she", width < 3 || (width == 3 && dimension_ == 2) ? line
                                                                     : width % 3 == 0 && width < 9 ? triangle
                                                                                                   : quadrilateral},
                                                             {"tet", tetrahedron},
                                                             {"pyr", pyramid},
                                                             {"wed", prism},
                                                             {"hex", hexahedron},
                                                             {"bar", line},
                                                             {"bea", line},
                                                             {"tru", line},
                                                             {"edg", line},
                                                             {"lin", line},
                                                             {"rod", line},
                                                             {"sph", point},
                                                             {"cir", point},
                                                             {"poi", point}})
      if (lower_case(type).starts_with(lead)) return form;
    throw mesh_.error(fmt::format("elements of type \"{}\" are not supported", excerpt(type)),
                      "Mesh with standard elements");
  }

  void read_block(int index, const Group& block) {
    const std::string variable = fmt::format("connect{}", index);
    std::vector<std::int64_t> all = file_.values<std::int64_t>(variable);
    const std::size_t width = file_.length(fmt::format("num_nod_per_el{}", index));
    if (all.empty() || width == 0) return;
    const std::string type = file_.attribute(variable, "elem_type");
    const Form form = form_of(type, width);
    mesh_.note_type(excerpt(type), dimension_of(form));
    const bool is_shell = dimension_of(form) == 2 && lower_case(type).find("shell") != std::string::npos;
    if (file_.length(fmt::format("num_att_in_blk{}", index)) > 0)
      mesh_.note(fmt::format("the attributes of block {}, such as a thickness, are not used", block.number),
                 "Give a plate's as model.thickness");
    for (std::int64_t& node : all) node = std::max<std::int64_t>(node, 0) - 1;
    for (std::size_t first = 0; first + width <= all.size(); first += width) {
      elements_.push_back({mesh_.element(form, std::span(all).subspan(first, width)), is_shell});
      mesh_.add(elements_.back(), width);
      add(block, blocks, elements_.back());
    }
  }

  [[nodiscard]] Sides sides_in(std::size_t index) const {
    const std::vector<std::int64_t> owners = file_.values<std::int64_t>(fmt::format("elem_ss{}", index));
    const std::vector<std::int64_t> numbers = file_.values<std::int64_t>(fmt::format("side_ss{}", index));
    Sides all;
    for (std::size_t i = 0; i < owners.size(); ++i) {
      if (owners[i] < 1 || owners[i] > std::ssize(elements_) || i >= numbers.size() || numbers[i] < 1)
        throw mesh_.error("a side set names an element that does not exist");
      all.emplace_back(&elements_[owners[i] - 1], numbers[i]);
    }
    return all;
  }

  void read_side_set(int index, const Group& set) {
    for (const auto& [owner, number] : sides_in(index)) {
      const std::vector<int> order = side_order(owner->form);
      const std::int64_t side = number - (owner->is_shell ? 3 : 1);
      if (side >= std::ssize(order) && !order.empty())
        throw mesh_.error(fmt::format("side set {} has a side that its element lacks", set.number));
      add(set, sides, side < 0 || order.empty() ? FileElement(*owner) : owner->side(order[side]));
    }
  }

  /// By the specification, a TRI with three coordinates is a shell and a QUAD is not. Some programs break either rule,
  /// which only their side sets betray.
  void settle_side_numbers(std::size_t side_sets) {
    if (dimension_ == 2) return;
    std::vector<Sides> triangles(side_sets);
    bool quadrilaterals_are_shells = false;
    for (std::size_t index = 1; index <= side_sets; ++index)
      for (const auto& [owner, number] : sides_in(index)) {
        if (owner->is_shell) continue;
        if (owner->form == Form::triangle) triangles[index - 1].emplace_back(owner, number);
        if (owner->form == Form::quadrilateral && number > 4) quadrilaterals_are_shells = true;
      }
    const bool triangles_are_shells = are_shells(triangles);
    for (Element& element : elements_)
      element.is_shell |= element.form == Form::triangle
                              ? triangles_are_shells
                              : element.form == Form::quadrilateral && quadrilaterals_are_shells;
  }

  bool are_shells(const std::vector<Sides>& sets) {
    const auto is_solid = [](const Element& element) { return dimension_of(element.form) == 3; };
    if (std::ranges::all_of(sets, &Sides::empty) || std::ranges::any_of(elements_, is_solid)) return true;
    std::map<std::array<int, 8>, int> uses;
    for (const Element& element : elements_)
      for (std::size_t side = 0; dimension_of(element.form) == 2 && side < sides_of(element.form).size(); ++side)
        ++uses[element.side(side).key()];
    bool all_outside = true;
    bool mixes_face_and_edge = false;
    for (const Sides& set : sets)
      for (const auto& [owner, number] : set) {
        if (number > 3) return true;
        all_outside = all_outside && uses[owner->side(number - 1).key()] == 1;
        mixes_face_and_edge = mixes_face_and_edge || number != set.front().second;
      }
    const bool is_plate = all_outside || mixes_face_and_edge;
    mesh_.note(fmt::format("its triangles have three coordinates, and their edges were taken to count from side {}",
                           is_plate ? 1 : 3),
               "Check where the side sets lie, with amrc mesh");
    return !is_plate;
  }

  void read_element_set(int index, Group set) {
    if (set.name.empty()) set.name = fmt::format("set:{}", set.number);
    for (const std::int64_t element : file_.values<std::int64_t>(fmt::format("elem_els{}", index))) {
      if (element < 1 || element > std::ssize(elements_))
        throw mesh_.error("a set names an element that does not exist");
      add(set, element_sets, elements_[element - 1]);
    }
  }

  void read_node_set(int index, const Group& set) {
    for (const std::int64_t node : file_.values<std::int64_t>(fmt::format("node_ns{}", index)))
      add(set, nodes, mesh_.element(Form::point, std::array{std::max<std::int64_t>(node, 0) - 1})).group.is_node_set =
          true;
  }

  /// Blocks and sets are numbered separately, so one without a name may need more than its number.
  static void tell_apart(std::vector<Group>& groups) {
    std::set<std::pair<int, std::string>> taken;
    for (Group& group : groups)
      if (!taken.emplace(group.dimension, group.name).second) group.name = "block_" + group.name;
  }

  NetcdfFile file_;
  MeshBuilder mesh_;
  std::size_t dimension_ = 0;
  std::vector<Element> elements_;
};

}  // namespace

MeshData read_exodus(const std::string& bytes, const FileSpec& file) { return ExodusReader(bytes, file).read(); }

}  // namespace amrc
