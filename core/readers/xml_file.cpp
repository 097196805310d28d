#include "readers/xml_file.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "input/text.hpp"

namespace amrc {
namespace {

struct DepthCheck final : pugi::xml_tree_walker {
  bool for_each(pugi::xml_node& node) override {
    constexpr int deepest = 32;
    last = node;
    return depth() < deepest;
  }

  pugi::xml_node last;
};

}  // namespace

XmlFile::XmlFile(std::string text, std::string name) : text_(std::move(text)), name_(std::move(name)) {
  const pugi::xml_parse_result result =
      document_.load_buffer(text_.data(), text_.size(), pugi::parse_default, pugi::encoding_utf8);
  if (!result)
    throw InputError({at(result.offset), fmt::format("the XML is damaged or cut short ({})", result.description()),
                      "Export the mesh again"});
  if (DepthCheck check; !document_.traverse(check)) throw error(check.last, "nested too deeply");
}

Location XmlFile::at(std::ptrdiff_t offset) const {
  const auto before = std::string_view(text_).substr(0, std::max<std::ptrdiff_t>(offset, 0));
  return {name_, static_cast<int>(std::ranges::count(before, '\n')) + 1};
}

InputError XmlFile::error(pugi::xml_node node, std::string problem, std::string remedy) const {
  return InputError({at(node.offset_debug()), valid_utf8(std::move(problem)), std::move(remedy)});
}

template <class Number>
Number XmlFile::number(pugi::xml_node node, const char* attribute) const {
  const std::optional<Number> value = parse_number<Number>(trim(node.attribute(attribute).value()));
  if (!value) throw error(node, fmt::format("<{}> needs a number as {}", excerpt(node.name()), attribute));
  return *value;
}

template double XmlFile::number(pugi::xml_node, const char*) const;
template std::int64_t XmlFile::number(pugi::xml_node, const char*) const;

std::vector<double> XmlFile::numbers(pugi::xml_node node, std::string_view text) const {
  constexpr std::string_view blanks = " \t\r\n";
  std::vector<double> all;
  for (std::size_t first = text.find_first_not_of(blanks); first != std::string_view::npos;) {
    const std::size_t end = text.find_first_of(blanks, first);
    const std::optional<double> value = parse_number<double>(text.substr(first, end - first));
    if (!value)
      throw error(node, fmt::format("expected a number, found \"{}\"", excerpt(text.substr(first, end - first))));
    all.push_back(*value);
    first = text.find_first_not_of(blanks, end);
  }
  return all;
}

}  // namespace amrc
