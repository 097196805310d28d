#pragma once

#include <pugixml.hpp>
#include <string>
#include <vector>

#include "input/error.hpp"

namespace amrc {

/// An XML document that is well formed and not nested absurdly. Throws InputErrors.
class XmlFile {
 public:
  XmlFile(std::string text, std::string name);

  [[nodiscard]] pugi::xml_node root() const { return document_.document_element(); }
  [[nodiscard]] InputError error(pugi::xml_node node, std::string problem,
                                 std::string remedy = "Export the mesh again") const;

  /// An attribute that must be there.
  template <class Number>
  [[nodiscard]] Number number(pugi::xml_node node, const char* attribute) const;

  /// Those in `text`, which belongs to `node`.
  [[nodiscard]] std::vector<double> numbers(pugi::xml_node node, std::string_view text) const;

 private:
  [[nodiscard]] Location at(std::ptrdiff_t offset) const;

  std::string text_;
  std::string name_;
  pugi::xml_document document_;
};

}  // namespace amrc
