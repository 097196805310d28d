#pragma once

#include <map>
#include <nlohmann/json.hpp>
#include <string>

#include "input/case_source.hpp"
#include "input/error.hpp"

namespace amrc {

using Json = nlohmann::ordered_json;

/// A TOML or JSON file as a tree that remembers where each value came from. Keys look like "boundary[0].uy".
class Document {
 public:
  /// Parses JSON if the text opens with a brace, and TOML otherwise. Throws an InputError for bad syntax.
  Document(const std::string& name, const std::string& text);

  /// Sets a dotted key. An entry of a list is chosen by index ("boundary.0.uy", "boundary[0].uy") or by its name
  /// ("boundary.top.uy"); a list with one entry needs neither.
  void apply(const Setting& setting);

  [[nodiscard]] const Json& tree() const { return tree_; }

  /// Where `key` was written or, if it was not, where the table around it begins.
  [[nodiscard]] Location locate(const std::string& key) const;

 private:
  std::string name_;
  Json tree_;
  std::map<std::string, int> lines_;  ///< 0 for an override
};

/// The value that command-line text stands for: a TOML value if it is one, and else a string.
Json parse_value(const std::string& text);

std::string child_key(const std::string& parent, std::string_view name);
std::string child_key(const std::string& parent, std::size_t index);

}  // namespace amrc
