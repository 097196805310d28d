#include "client/mesher/units.hpp"

#include <cctype>
#include <map>

#include "input/text.hpp"

namespace amrc::mesher {
namespace {

std::string_view between(std::string_view text, std::string_view before, char after) {
  const std::size_t at = text.find(before);
  if (at == std::string_view::npos) return {};
  text.remove_prefix(at + before.size());
  return text.substr(0, text.find(after));
}

/// An inch is defined by way of a metric unit, so a converted unit comes first.
std::string step_unit(std::string text) {
  std::erase_if(text, [](unsigned char letter) { return std::isspace(letter) != 0; });
  std::string unit;
  for (const std::string_view entity : split(text, ';')) {
    if (entity.find("length_unit()") == std::string_view::npos) continue;
    if (const std::string_view name = between(entity, "conversion_based_unit('", '\''); !name.empty())
      return name.starts_with("millim") || name == "mm" ? "" : std::string(name);
    std::string name(between(entity, "si_unit(", ')'));
    std::erase_if(name, [](unsigned char letter) { return std::isalpha(letter) == 0; });
    if (name != "millimetre") unit = name;
  }
  return unit;
}

/// The global section gives the unit's code, and then its name.
std::string iges_unit(const std::string& text) {
  constexpr std::size_t data_columns = 72;
  std::string global;
  for (const std::string_view line : split(text, '\n'))
    if (line.size() > data_columns && line[data_columns] == 'g') global += trim(line.substr(0, data_columns));
  static const std::map<std::string, std::string> units = {{",1,2hin,", "inch"},       {",1,4hinch,", "inch"},
                                                           {",4,2hft,", "foot"},       {",6,1hm,", "metre"},
                                                           {",9,2hum,", "micrometre"}, {",10,2hcm,", "centimetre"}};
  for (const auto& [declaration, unit] : units)
    if (global.find(declaration) != std::string::npos) return unit;
  return "";
}

}  // namespace

std::string foreign_unit(const std::string& text) {
  const std::string lower = lower_case(text);
  return lower.find("iso-10303") == std::string::npos ? iges_unit(lower) : step_unit(lower);
}

}  // namespace amrc::mesher
