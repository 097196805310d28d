#include "input/error.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "input/text.hpp"

namespace amrc {
namespace {

std::string join_lines(const std::vector<Mistake>& mistakes) {
  std::string text;
  for (const Mistake& mistake : mistakes) text += (text.empty() ? "" : "\n") + mistake.text();
  return text;
}

std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j < row.size(); ++j) {
      const std::size_t replaced = diagonal + (letter == b[j - 1] ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

}  // namespace

std::string Mistake::text() const {
  std::string place = where.file;
  if (where.line > 0) place += fmt::format(":{}", where.line);
  if (!where.key.empty()) place += (place.empty() ? "" : ": ") + where.key;
  return fmt::format("{}{}{}. {}{}", place, place.empty() ? "" : ": ", problem, remedy,
                     remedy.ends_with('?') ? "" : ".");
}

InputError::InputError(Mistake mistake) : InputError(std::vector<Mistake>{std::move(mistake)}) {}

InputError::InputError(std::vector<Mistake> mistakes)
    : std::runtime_error(join_lines(mistakes)), mistakes_(std::move(mistakes)) {}

std::string suggest(std::string_view word, const std::vector<std::string>& known) {
  const auto distance = [&](const std::string& other) { return edit_distance(lower_case(word), lower_case(other)); };
  const auto closest = std::ranges::min_element(known, {}, distance);
  if (closest != known.end() && 3 * distance(*closest) <= word.size() + 1 && word.size() > 2)
    return fmt::format("Did you mean \"{}\"?", *closest);
  return fmt::format("Use one of: {}", fmt::join(known, ", "));
}

}  // namespace amrc
