#pragma once

#include <deque>
#include <string>
#include <vector>

#include "input/case.hpp"

namespace amrc {

/// The entries of a Nastran input file, in small, large or free fields, with included files in their places.
class BulkData {
 public:
  struct Card {
    std::string name;                        ///< in lower case, without the star of large fields
    std::vector<std::string_view> fields{};  ///< those after the name, with continuation lines joined
    const std::string* file = nullptr;
    int line = 0;

    [[nodiscard]] InputError error(std::string problem,
                                   std::string remedy = "Correct the entry, or export it again") const;
    [[nodiscard]] std::string_view text(std::size_t field) const { return field < fields.size() ? fields[field] : ""; }

    /// These give 0 for a blank field, and throw an InputError for any other that is not a number.
    [[nodiscard]] std::int64_t integer(std::size_t field) const;
    [[nodiscard]] double real(std::size_t field) const;
  };

  /// Throws an InputError.
  BulkData(const std::string& text, const FileSpec& file);

  std::vector<Card> cards;
  std::vector<FileSpec> included;

 private:
  void scan(const std::string& text, const std::string& name, int depth);
  void add_line(std::string_view line, const std::string& file, int number);

  FileSpec file_;
  std::deque<std::string> texts_;  ///< which the cards point into
  bool in_bulk_ = false;
  bool ended_ = false;
};

}  // namespace amrc
