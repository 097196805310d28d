#pragma once

#include <fmt/format.h>

#include <algorithm>

#include "input/error.hpp"
#include "input/text.hpp"

namespace amrc {

/// A text file, taken line by line or word by word. Throws InputErrors that name the line.
class LineScanner {
 public:
  LineScanner(std::string_view text, std::string source) : text_(unix_lines(text)), source_(std::move(source)) {}

  [[nodiscard]] InputError error(std::string problem, std::string remedy = "Export the mesh again") const {
    return InputError({{source_, line_}, valid_utf8(std::move(problem)), std::move(remedy)});
  }

  [[nodiscard]] bool at_end() const { return text_.find_first_not_of(" \t\n\x1A", next_) == std::string::npos; }

  /// The next line. Any words that were left of the last one are dropped.
  std::string_view line() {
    if (next_ >= text_.size()) throw error("the file ends too early");
    const std::size_t end = std::min(text_.find('\n', next_), text_.size());
    const std::string_view whole = std::string_view(text_).substr(next_, end - next_);
    next_ = end + 1;
    ++line_;
    words_ = {};
    return whole;
  }

  /// The next word, on this line or a later one. A # starts a comment.
  std::string_view word() {
    while (words_.empty() || words_.starts_with('#')) {
      const std::string_view whole = line();
      words_ = trim(whole);
    }
    const std::string_view first = words_.substr(0, words_.find_first_of(" \t"));
    words_ = trim(words_.substr(first.size()));
    return first;
  }

  template <class Number>
  [[nodiscard]] Number parse(std::string_view text) const {
    const std::optional<Number> value = parse_number<Number>(trim(text));
    if (!value) throw error(fmt::format("expected a number, found \"{}\"", excerpt(trim(text))));
    return *value;
  }

  std::int64_t integer() { return parse<std::int64_t>(word()); }
  double real() { return parse<double>(word()); }

  void skip(int words) {
    for (; words > 0; --words) word();
  }

 private:
  std::string text_;
  std::string source_;
  std::size_t next_ = 0;
  std::string_view words_;  ///< those left on the present line
  int line_ = 0;
};

}  // namespace amrc
