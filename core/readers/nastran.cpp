// Nastran's bulk data. Properties and sets become groups, and so do the places of supports and loads.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "input/bulk_data.hpp"
#include "input/text.hpp"
#include "readers/formats.hpp"
#include "readers/labelled_mesh.hpp"

namespace amrc {
namespace {

using Card = BulkData::Card;

/// With the most nodes that each may have.
const std::map<std::string, ElementType>& card_types() {
  using enum Form;
  static const std::map<std::string, ElementType> types = {{"cbar", {line, 2}},
                                                           {"cbeam", {line, 2}},
                                                           {"crod", {line, 2}},
                                                           {"ctube", {line, 2}},
                                                           {"ctria3", {triangle, 3}},
                                                           {"ctriar", {triangle, 3}},
                                                           {"ctria6", {triangle, 6}},
                                                           {"ctriax", {triangle, 6}},
                                                           {"ctrax3", {triangle, 3}},
                                                           {"ctrax6", {triangle, 6}},
                                                           {"cplstn3", {triangle, 3}},
                                                           {"cplstn6", {triangle, 6}},
                                                           {"cplsts3", {triangle, 3}},
                                                           {"cplsts6", {triangle, 6}},
                                                           {"cquad4", {quadrilateral, 4}},
                                                           {"cquadr", {quadrilateral, 4}},
                                                           {"cquad8", {quadrilateral, 8}},
                                                           {"cquad", {quadrilateral, 9}},
                                                           {"cquad9", {quadrilateral, 9}},
                                                           {"cquadx", {quadrilateral, 9}},
                                                           {"cquadx4", {quadrilateral, 4}},
                                                           {"cquadx8", {quadrilateral, 8}},
                                                           {"cplstn4", {quadrilateral, 4}},
                                                           {"cplstn8", {quadrilateral, 8}},
                                                           {"cplsts4", {quadrilateral, 4}},
                                                           {"cplsts8", {quadrilateral, 8}},
                                                           {"ctetra", {tetrahedron, 10}},
                                                           {"cpyram", {pyramid, 13}},
                                                           {"cpyra", {pyramid, 13}},
                                                           {"cpenta", {prism, 15}},
                                                           {"chexa", {hexahedron, 20}}};
  return types;
}

std::string as_written(const std::string& name) {
  std::string capitals = excerpt(name);
  std::ranges::transform(capitals, capitals.begin(), [](unsigned char letter) { return std::toupper(letter); });
  return capitals;
}

/// A coordinate system, in the basic one.
struct Frame {
  char kind = 'r';  ///< rectangular, cylindrical or spherical
  Vector<3> origin{};
  std::array<Vector<3>, 3> axes{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};

  /// The point whose coordinates start at that field.
  [[nodiscard]] Vector<3> point(const Card& card, std::size_t field) const {
    Vector<3> at{card.real(field), card.real(field + 1), card.real(field + 2)};
    const double first = at[1] * std::numbers::pi / 180;
    const double second = at[2] * std::numbers::pi / 180;
    if (kind == 'c') at = {at[0] * std::cos(first), at[0] * std::sin(first), at[2]};
    if (kind == 's')
      at = at[0] * Vector<3>{std::sin(first) * std::cos(second), std::sin(first) * std::sin(second), std::cos(first)};
    return origin + at[0] * axes[0] + at[1] * axes[1] + at[2] * axes[2];
  }
};

class NastranReader {
 public:
  explicit NastranReader(const std::string& source) : mesh_(source) {}

  /// Entries may come in any order.
  MeshData read(const std::vector<Card>& cards) {
    for (const Card& card : cards) {
      if (card.name.starts_with("cord2")) systems_[card.integer(0)] = &card;
      has_properties_ = has_properties_ || card.name == "psolid" || card.name == "pshell" || card.name == "pplane";
      if (card.name == "grdset") default_system_ = card.integer(1);
    }
    for (const Card& card : cards)
      if (card.name == "grid")
        mesh_.add_node(card.integer(0),
                       frame(card.text(1).empty() ? default_system_ : card.integer(1), card).point(card, 2));
    for (const Card& card : cards)
      if (card_types().contains(card.name)) read_element(card, card_types().at(card.name));
    for (const Card& card : cards) read_other(card);

    return mesh_.finish();
  }

 private:
  enum Family : int { properties, sets, supports, forces, pressures };

  /// It is given by its origin, a point on its z axis, and one in its plane of x and z.
  const Frame& frame(std::int64_t number, const Card& user, int depth = 0) {
    if (frames_.contains(number)) return frames_.at(number);
    if (constexpr int deepest = 32; !systems_.contains(number) || depth == deepest)
      throw user.error(fmt::format("no CORD2R, CORD2C or CORD2S defines coordinate system {}", number),
                       "Export the nodes in the basic system");
    const Card& card = *systems_.at(number);
    const Frame& outer = frame(card.integer(1), card, depth + 1);
    const auto unit = [](const Vector<3>& vector) { return (1 / norm(vector)) * vector; };
    const Vector<3> origin = outer.point(card, 2);
    const Vector<3> z = unit(outer.point(card, 5) - origin);
    const Vector<3> y = unit(cross(z, outer.point(card, 8) - origin));
    if (!std::isfinite(norm(y))) throw card.error("its three points lie on a line");
    return frames_[number] = {card.name.back(), origin, {cross(y, z), y, z}};
  }

  static int number_in(const Card& card, std::size_t field) {
    if (!std::in_range<int>(card.integer(field))) throw card.error("this number is too large");
    return static_cast<int>(card.integer(field));
  }

  void read_element(const Card& card, const ElementType& type) {
    std::vector<std::int64_t> nodes;
    for (int node = 0; node < type.nodes; ++node) {
      const std::int64_t label = card.integer(2 + node);
      if (node < corners_of(type.form) && mesh_.find_node(label) == nullptr)
        throw card.error(fmt::format("an element uses node {}, which is not defined", label));
      if (label != 0) nodes.push_back(label);
    }
    const FileElement element = mesh_.add_element(card.integer(0), type.form, nodes, nodes.size());
    if (has_properties_) mesh_.note_type(as_written(card.name), dimension_of(type.form));
    if (card.integer(1) != 0) mesh_.add_member({number_in(card, 1)}, element);
  }

  static LabelledMesh::Set set_of(const Card& card, const char* prefix, Family family) {
    return {number_in(card, 0), fmt::format("{}:{}", prefix, card.integer(0)), family};
  }

  /// The labels from `first` on, among which THRU makes ranges.
  static std::vector<std::array<std::int64_t, 2>> ranges_in(const Card& card, std::size_t first) {
    std::vector<std::array<std::int64_t, 2>> ranges;
    bool through = false;
    for (std::size_t field = first; field < card.fields.size(); ++field) {
      const std::string word = lower_case(card.text(field));
      if (word.empty() || word == "skin") continue;
      if (std::exchange(through, word == "thru" && !ranges.empty())) {
        ranges.back()[1] = card.integer(field);
      } else if (!through) {
        ranges.push_back({card.integer(field), card.integer(field)});
      }
    }
    return ranges;
  }

  /// SET1 does not say whether it lists nodes or elements, so it gives both.
  void read_set(const Card& card) {
    const std::string kind = card.name == "set1" ? "" : lower_case(card.text(1));
    for (const auto& [first, last] : ranges_in(card, card.name == "set1" ? 1 : 2)) {
      if (kind.empty() || kind == "grid") mesh_.add_nodes(set_of(card, "set", sets), first, last);
      if (kind.empty() || kind == "elem") mesh_.add_elements(set_of(card, "set", sets), first, last);
    }
  }

  /// A solid's face is given by a corner, and the one across from it. On a tetrahedron the second is the corner that
  /// the face lacks, and a triangular face of a wedge needs none.
  void read_pressure(const Card& card) {
    const LabelledMesh::Set set = set_of(card, "pload", pressures);
    const bool is_range = lower_case(card.text(6)) == "thru";
    const FileElement* element = mesh_.find_element(card.integer(1));
    if (is_range || element == nullptr || dimension_of(element->form) < 3)
      return mesh_.add_elements(set, card.integer(1), card.integer(is_range ? 7 : 1));
    const FileElement* corner = mesh_.find_node(card.integer(6));
    const FileElement* other = mesh_.find_node(card.integer(7));
    for (std::size_t side = 0; element->form != Form::pyramid && side < sides_of(element->form).size(); ++side) {
      const FileElement face = element->side(side);
      const auto own = std::span(face.corners).first(corners_of(face.form));
      const auto has = [&](const FileElement* node) {
        return node != nullptr && std::ranges::count(own, node->corners[0]) > 0;
      };
      if (has(corner) && (face.form == Form::quadrilateral ? has(other)
                          : element->form == Form::prism   ? other == nullptr
                                                           : !has(other)))
        mesh_.add_member(set, face);
    }
  }

  void read_other(const Card& card) {
    const std::string& name = card.name;
    if (name == "set1" || name == "set3") return read_set(card);
    if (name == "pshell" && !card.text(2).empty()) return mesh_.add_thickness(card.real(2));
    if (name == "spc1")
      for (const auto& [first, last] : ranges_in(card, 2)) mesh_.add_nodes(set_of(card, "spc", supports), first, last);
    if (name == "spc")
      for (const std::size_t field : {1, 4})
        mesh_.add_nodes(set_of(card, "spc", supports), card.integer(field), card.integer(field));
    if (name == "force") mesh_.add_nodes(set_of(card, "force", forces), card.integer(1), card.integer(1));
    if (name == "pload4") read_pressure(card);
    static const std::set<std::string> harmless = {"", "grid", "grdset", "param", "psolid", "cend", "plotel"};
    if (harmless.contains(name) || name.starts_with("cord") || card_types().contains(name)) return;
    name.starts_with('c') || name.starts_with("rb") ? mesh_.note_type(as_written(name))
                                                    : mesh_.note_unread(as_written(name));
  }

  LabelledMesh mesh_;
  std::map<std::int64_t, const Card*> systems_;
  std::map<std::int64_t, Frame> frames_ = {{0, {}}};
  std::int64_t default_system_ = 0;
  bool has_properties_ = false;  ///< without any, lines and shells only mark the boundary, as in Gmsh's files
};

}  // namespace

MeshData read_nastran(const std::string& text, const FileSpec& file) {
  return NastranReader(file.name).read(BulkData(text, file).cards);
}

}  // namespace amrc
