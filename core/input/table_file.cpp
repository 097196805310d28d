#include "input/table_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>

#include "input/error.hpp"
#include "input/text.hpp"

namespace amrc {
namespace {

struct Row {
  int line = 0;
  std::string_view text;
  std::vector<std::string_view> cells{};
};

/// Spreadsheets and word processors have their own minus sign and spaces.
std::string plain_text(const std::string& bytes) {
  std::string text = unix_lines(narrow_text(bytes));
  text = replace_all(text, "\u2212", "-");
  for (const char* space : {"\u00A0", "\u202F"}) text = replace_all(text, space, " ");
  return text;
}

/// A spreadsheet's errors start like a comment.
std::string_view without_comment(std::string_view line) {
  const std::string_view rest = line.substr(std::min(line.find('#'), line.size()));
  for (const char* error : {"#DIV/0", "#N/A", "#NV", "#VALUE!", "#WERT!", "#REF!", "#NUM!", "#NAME?", "#NULL!"})
    if (rest.starts_with(error)) return line;
  return line.substr(0, line.size() - rest.size());
}

std::vector<Row> rows_of(std::string_view text) {
  std::vector<Row> rows;
  int line = 0;
  for (const std::string_view whole : split(text, '\n')) {
    ++line;
    const std::string_view content = trim(without_comment(whole));
    if (content.find_first_not_of(",;\t \"\x1A") != std::string_view::npos) rows.push_back({line, content});
  }
  return rows;
}

/// Without the empty columns that a spreadsheet leaves on either side.
std::vector<std::string_view> cells_of(std::string_view text, char separator) {
  std::vector<std::string_view> cells;
  for (const std::string_view field : split_fields(text, separator)) {
    const std::string_view cell = trim(unquote(field));
    if (!cell.empty()) cells.push_back(cell);
  }
  return cells;
}

std::optional<double> number_in(std::string_view cell) {
  std::string digits(cell);
  std::ranges::replace(digits, ',', '.');
  return parse_number<double>(digits);
}

bool is_number(std::string_view cell) { return number_in(cell).has_value(); }

bool is_pair(const std::vector<std::string_view>& cells) {
  return cells.size() == 2 && std::ranges::all_of(cells, is_number);
}

/// The one that makes the most rows into two numbers, or failing that the first that occurs.
char separator_of(const std::vector<Row>& rows) {
  constexpr std::string_view separators = ";\t|, ";
  return *std::ranges::max_element(separators, {}, [&](char separator) {
    return std::pair(
        std::ranges::count_if(rows, [&](const Row& row) { return is_pair(cells_of(row.text, separator)); }),
        cells_of(rows.back().text, separator).size() > 1);
  });
}

/// Whether `mark` could stand between thousands, as in 12,500.
bool may_group_thousands(std::string_view cell, char mark) {
  if (cell.starts_with('-') || cell.starts_with('+')) cell.remove_prefix(1);
  const std::size_t at = cell.find(mark);
  return at >= 1 && at <= 3 && cell.size() == at + 4 && !cell.starts_with('0') &&
         cell.find_first_of("eEdD") == std::string_view::npos;
}

/// Whether a row of titles names the time where the value belongs.
bool is_time_second(const std::vector<std::string_view>& titles) {
  const auto is_time = [](std::string_view title) { return title == "t" || lower_case(title).starts_with("time"); };
  return titles.size() == 2 && !is_time(titles[0]) && is_time(titles[1]);
}

class TableReader {
 public:
  TableReader(std::string_view text, std::string name) : name_(std::move(name)), rows_(rows_of(text)) {}

  std::vector<std::array<double, 2>> read() {
    if (!rows_.empty()) separator_ = separator_of(rows_);
    for (Row& row : rows_) row.cells = cells_of(row.text, separator_);
    drop_titles();
    if (rows_.empty()) throw error(0, "there are no numbers", "Give two columns of numbers");
    std::vector<std::array<double, 2>> table;
    table.reserve(rows_.size());
    for (const Row& row : rows_) table.push_back(values_of(row));
    require_one_decimal_mark();
    return table;
  }

 private:
  [[nodiscard]] InputError error(int line, std::string problem, std::string remedy) const {
    return InputError({{.file = name_, .line = line}, std::move(problem), std::move(remedy)});
  }

  /// Titles end with a row that has no number, so that a slip in the first row of data is not taken for one.
  void drop_titles() {
    auto first = std::ranges::find_if(rows_, [](const Row& row) { return is_pair(row.cells); });
    while (first != rows_.begin() && std::ranges::any_of((first - 1)->cells, is_number)) --first;
    if (first != rows_.begin() && first != rows_.end() && is_time_second((first - 1)->cells))
      throw error((first - 1)->line, "the time seems to be the second column", "Put the argument first, or rename it");
    rows_.erase(rows_.begin(), first);
  }

  [[nodiscard]] std::array<double, 2> values_of(const Row& row) const {
    if (row.cells.size() != 2)
      throw error(row.line, fmt::format("\"{}\" has {} column(s)", excerpt(row.text), row.cells.size()),
                  separator_ == ',' && row.cells.size() > 2
                      ? "Give two; if these are decimal commas, put a semicolon between the columns"
                      : "Give two");
    for (const std::string_view cell : row.cells)
      if (!is_number(cell))
        throw error(row.line, fmt::format("\"{}\" is not a number", excerpt(cell)),
                    "Write a finite one, without a unit or a mark between thousands");
    return {*number_in(row.cells[0]), *number_in(row.cells[1])};
  }

  /// The first cell with `mark`, and whether any cell proves that it is a decimal mark.
  struct Use {
    int line = 0;
    std::string_view cell{};
    bool decimal = false;
  };

  [[nodiscard]] Use use_of(char mark) const {
    Use use;
    for (const Row& row : rows_)
      for (const std::string_view cell : row.cells) {
        if (cell.find(mark) == std::string_view::npos) continue;
        if (use.line == 0) use = {row.line, cell};
        use.decimal = use.decimal || !may_group_thousands(cell, mark);
      }
    return use;
  }

  /// Semicolons between columns come with decimal commas, and all else with decimal points. The other mark is believed
  /// only on proof.
  void require_one_decimal_mark() const {
    const Use point = use_of('.');
    const Use comma = use_of(',');
    if (point.line > 0 && comma.line > 0)
      throw error(std::max(point.line, comma.line),
                  fmt::format(R"("{}" has a point and "{}" a comma, so one may mark thousands)", excerpt(point.cell),
                              excerpt(comma.cell)),
                  "Use one decimal mark, and none between thousands");
    const Use& unusual = separator_ == ';' ? point : comma;
    if (unusual.line > 0 && !unusual.decimal)
      throw error(unusual.line, fmt::format("\"{}\" may have decimals or thousands", unusual.cell),
                  "Save the file with commas between columns, decimal points, and no mark between thousands");
  }

  std::string name_;
  std::vector<Row> rows_;
  char separator_ = ',';
};

}  // namespace

std::vector<std::array<double, 2>> read_table(const std::string& bytes, const std::string& name) {
  const std::string text = plain_text(bytes);
  return TableReader(text, name).read();
}

}  // namespace amrc
