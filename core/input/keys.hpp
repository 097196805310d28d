#pragma once

#include <limits>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace amrc {

enum class Kind {
  table,
  tables,      ///< a list of tables
  parameters,  ///< a table of the user's own names
  text,
  choice,
  flag,
  number,  ///< or an expression in the parameters, like every number
  integer,
  vector,     ///< two or three numbers
  groups,     ///< a mesh group's name or number, or a list of them
  condition,  ///< an expression in x, y, z
  field,      ///< an expression in x, y, z, t
  fields,     ///< two or three of those
  turn,       ///< one of those in 2D, and three in 3D
  property,   ///< an expression in x, y, z, t, T
  schedule,   ///< an expression in t
  formula,    ///< an expression in the key's own variables alone
  numbers,    ///< a list of any length
  rows,       ///< a list of pairs of numbers
  points,     ///< a list of vectors
  columns,    ///< two columns of a file, each by its title or its number
};

struct Range {
  double low = -std::numeric_limits<double>::infinity();
  double high = std::numeric_limits<double>::infinity();
  bool open = false;  ///< whether the ends are left out

  [[nodiscard]] bool contains(double value) const;
  [[nodiscard]] std::string text() const;  ///< empty if every number is allowed
};

/// One key of the case file. The table of keys drives validation, overrides, steering and the reference page.
struct Key {
  std::string_view path;  ///< dotted, without list indices
  Kind kind;
  std::string_view meaning;
  std::string_view fallback{};  ///< the default, as it would be given to --set
  bool required = false;
  Range range{};
  std::vector<std::string> choices{};
  bool steerable = false;
  bool varies = false;                   ///< whether its numbers may also be expressions of position
  std::vector<std::string> variables{};  ///< that its expressions may use, besides those of its kind

  [[nodiscard]] std::string_view name() const { return path.substr(path.rfind('.') + 1); }
  [[nodiscard]] std::string_view table() const {
    return path.substr(0, path.size() - name().size());
  }  ///< with its dot
};

std::span<const Key> all_keys();
const Key* find_key(std::string_view path);

/// Every key, as Markdown tables.
std::string key_reference();

}  // namespace amrc
