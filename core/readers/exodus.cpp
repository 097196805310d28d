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
    const bool counts_faces = dimension_ == 3 && has_shell_numbers(side_sets.size());
    for (const Group& set : side_sets) read_side_set(++index, set, counts_faces);
    index = 0;
    for (const Group& set : node_sets) read_node_set(++index, set);
    MeshData mesh = mesh_.finish();
    tell_apart(mesh.groups);
    return mesh;
  }

 private:
  enum Family : int { sides, nodes, blocks };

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
                                                             {"she", width < 3                     ? line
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
    const Form form = form_of(file_.attribute(variable, "elem_type"), width);
    for (std::int64_t& node : all) node = std::max<std::int64_t>(node, 0) - 1;
    for (std::size_t first = 0; first + width <= all.size(); first += width) {
      mesh_.add(elements_.emplace_back(mesh_.element(form, std::span(all).subspan(first, width))), width);
      add(block, blocks, elements_.back());
    }
  }

  [[nodiscard]] std::vector<std::pair<const FileElement*, std::int64_t>> sides_in(std::size_t index) const {
    const std::vector<std::int64_t> owners = file_.values<std::int64_t>(fmt::format("elem_ss{}", index));
    const std::vector<std::int64_t> numbers = file_.values<std::int64_t>(fmt::format("side_ss{}", index));
    std::vector<std::pair<const FileElement*, std::int64_t>> all;
    for (std::size_t i = 0; i < owners.size(); ++i) {
      if (owners[i] < 1 || owners[i] > std::ssize(elements_) || i >= numbers.size() || numbers[i] < 1)
        throw mesh_.error("a side set names an element that does not exist");
      all.emplace_back(&elements_[owners[i] - 1], numbers[i]);
    }
    return all;
  }

  void read_side_set(int index, const Group& set, bool counts_faces) {
    for (const auto& [owner, number] : sides_in(index)) {
      const std::vector<int> order = side_order(owner->form);
      const std::int64_t side = number - (counts_faces && dimension_of(owner->form) == 2 ? 3 : 1);
      if (side >= std::ssize(order) && !order.empty())
        throw mesh_.error(fmt::format("side set {} has a side that its element lacks", set.number));
      add(set, sides, side < 0 || order.empty() ? *owner : owner->side(order[side]));
    }
  }

  /// In three dimensions a plane element is a shell, whose first two sides are its faces. But some programs store a
  /// plate with three coordinates and still count its edges from 1.
  [[nodiscard]] bool has_shell_numbers(std::size_t side_sets) const {
    bool has_low = false;
    for (std::size_t index = 1; index <= side_sets; ++index)
      for (const auto& [owner, number] : sides_in(index)) {
        if (dimension_of(owner->form) == 3 || number > corners_of(owner->form)) return true;
        has_low = has_low || number <= 2;
      }
    return !has_low;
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
  std::vector<FileElement> elements_;
};

}  // namespace

MeshData read_exodus(const std::string& bytes, const FileSpec& file) { return ExodusReader(bytes, file).read(); }

}  // namespace amrc
