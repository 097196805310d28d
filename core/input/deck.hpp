#pragma once

#include <deque>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "input/case.hpp"

namespace amrc {

/// The keywords of an Abaqus input file and their data lines, with included files in their places.
class Deck {
 public:
  struct Line {
    std::string_view text;
    const std::string* file = nullptr;
    int number = 0;

    [[nodiscard]] InputError error(std::string problem,
                                   std::string remedy = "Correct the deck, or export it again") const;

    /// Without the empty ones at its end.
    [[nodiscard]] std::vector<std::string_view> fields() const;

    /// Doubles or std::int64_t, and at least so many. An empty field is 0, and so is a missing one.
    template <class Number>
    [[nodiscard]] std::vector<Number> numbers(std::size_t least = 0) const;
  };

  /// Its name and those of its parameters are in lower case, have no spaces, and are spelt out if we read it.
  struct Keyword {
    Line line;
    std::string name{};
    std::map<std::string, std::string> parameters{};
    std::vector<Line> data{};

    [[nodiscard]] bool has(const char* parameter) const { return parameters.contains(parameter); }

    /// Throws an InputError if it is missing.
    [[nodiscard]] const std::string& at(const char* parameter) const;
  };

  /// Throws an InputError.
  Deck(std::string text, const FileSpec& file);

  std::vector<Keyword> keywords;
  std::vector<FileSpec> included;

 private:
  void scan(std::string text, const std::string& name, int depth);
  void add_keyword(const Line& line, std::string_view text, int depth);

  FileSpec file_;
  std::deque<std::string> texts_;  ///< which the lines point into
};

}  // namespace amrc
