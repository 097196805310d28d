#include "input/endless_key.hpp"

#include <algorithm>
#include <string>

namespace amrc {
namespace {

/// The position of the last quote of the string that opens at `first`.
std::size_t end_of_string(std::string_view toml, std::size_t first) {
  const char quote = toml[first];
  const std::string triple(3, quote);
  const std::string_view mark = std::string_view(triple).substr(toml.substr(first).starts_with(triple) ? 0 : 2);
  std::size_t at = first + mark.size();
  while (at < toml.size() && !toml.substr(at).starts_with(mark)) at += quote == '"' && toml[at] == '\\' ? 2 : 1;
  return mark.size() == 1 ? at : std::min(toml.find_first_not_of(quote, at), toml.size()) - 1;
}

}  // namespace

std::optional<int> find_endless_key(std::string_view toml) {
  constexpr int most_dots = 32;
  int dots = 0;
  for (std::size_t at = 0; at < toml.size(); ++at) {
    const char letter = toml[at];
    if (letter == '"' || letter == '\'') at = end_of_string(toml, at);
    if (letter == '#') at = std::min(toml.find('\n', at), toml.size()) - 1;
    if (letter == ',' || letter == '=' || letter == '\n') dots = 0;
    if (letter == '.') ++dots;
    if (dots > most_dots) return 1 + static_cast<int>(std::ranges::count(toml.substr(0, at), '\n'));
  }
  return std::nullopt;
}

}  // namespace amrc
