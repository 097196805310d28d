#include "support/printable.hpp"

#include <algorithm>

#include "input/text.hpp"

namespace amrc {
namespace {

/// The bytes of the control character that `text` starts with, or 0. `text` is UTF-8.
std::size_t control_length(std::string_view text) {
  const auto is_between = [&](std::string_view first, std::string_view last) {
    const std::string_view start = text.substr(0, last.size());
    return first <= start && start <= last;
  };
  if (is_between("", "\x09") || is_between("\x0B", "\x1F") || text.starts_with('\x7F')) return 1;
  if (is_between("\xC2\x80", "\xC2\x9F")) return 2;
  // The separators of lines and paragraphs, and the marks that reverse the direction of writing
  constexpr std::string_view after_marks = "\xE2\x80\xAF";
  if (is_between("\xE2\x80\xA8", after_marks) && !text.starts_with(after_marks)) return 3;
  return text.starts_with("\xE2\x81") && text.size() > 2 && text[2] >= '\xA6' && text[2] <= '\xA9' ? 3 : 0;
}

}  // namespace

std::string printable(std::string text) {
  text = valid_utf8(std::move(text));
  std::string plain;
  for (std::string_view rest = text; !rest.empty();) {
    const std::size_t control = control_length(rest);
    plain += control > 0 ? ' ' : rest.front();
    rest.remove_prefix(std::max<std::size_t>(control, 1));
  }
  return plain;
}

std::string one_line(std::string text) {
  std::ranges::replace(text, '\n', ' ');
  return printable(std::move(text));
}

}  // namespace amrc
