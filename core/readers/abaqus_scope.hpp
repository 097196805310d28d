#pragma once

#include <map>

#include "input/deck.hpp"
#include "readers/element.hpp"

namespace amrc {

/// What a part, an instance or the model itself defines, by the deck's own labels.
struct AbaqusScope {
  struct Element {
    std::string type;
    std::vector<std::int64_t> nodes;
    Deck::Line line;
  };

  /// A node, an element or a side of one. The instance is empty for one of this scope.
  struct Member {
    std::string instance{};
    std::int64_t label = 0;
    int side = whole;
    std::int64_t last = 0;  ///< a range of labels ends here. It is filled in when it is used, so it may precede them
    std::int64_t step = 0;  ///< 0 unless it is a range

    auto operator<=>(const Member&) const = default;
  };

  /// In place of the number of a side.
  static constexpr int whole = -1;
  static constexpr int free_sides = -2;
  static constexpr int all_nodes = -3;

  /// What *System makes of the coordinates of the nodes that follow it.
  struct Frame {
    Vector<3> origin{};
    std::array<Vector<3>, 3> axes{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};

    [[nodiscard]] Vector<3> direction(const Vector<3>& local) const {
      return local[0] * axes[0] + local[1] * axes[1] + local[2] * axes[2];
    }
    [[nodiscard]] Vector<3> point(const Vector<3>& local) const { return origin + direction(local); }
  };

  enum class Kind { surface, nodes, elements };

  struct Set {
    std::string name;  ///< as first written
    bool internal = false;
    bool of_nodes = false;
    std::vector<Member> members{};
  };

  /// Takes a keyword that defines nodes, elements, a set or a surface, and passes over any other.
  /// `instances` are by name in lower case.
  void read(const Deck::Keyword& keyword, const std::map<std::string, AbaqusScope>& instances);

  /// By the data lines of *Instance.
  void place(const Deck::Keyword& instance);

  /// The labels that a member stands for: its own, or those in its range that are defined.
  [[nodiscard]] std::vector<std::int64_t> labels_of(const Member& member, bool of_nodes) const;

  std::string name;
  Frame frame;
  int redefined = 0;           ///< the labels that were given twice
  int copies = 0;              ///< by *Elcopy
  std::int64_t generated = 0;  ///< the nodes and elements that no line lists
  std::map<std::int64_t, Vector<3>> nodes;
  std::map<std::int64_t, Element> elements;
  std::map<std::pair<Kind, std::string>, Set> sets;  ///< by name in lower case
};

/// The number of nodes that the name of an element's type tells, or 0. The name is in lower case.
std::size_t nodes_of_type(const std::string& type);

/// Turns about a unit axis.
Vector<3> turn(const Vector<3>& vector, const Vector<3>& axis, double degrees);

}  // namespace amrc
