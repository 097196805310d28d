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
    int side = -1;  ///< -1 for none, and -2 for all that are free

    auto operator<=>(const Member&) const = default;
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

  std::string name;
  std::map<std::int64_t, Vector<3>> nodes;
  std::map<std::int64_t, Element> elements;
  std::map<std::pair<Kind, std::string>, Set> sets;  ///< by name in lower case
};

}  // namespace amrc
