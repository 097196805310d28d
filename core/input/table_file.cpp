#include "input/table_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <optional>

#include "input/error.hpp"
#include "input/text.hpp"

namespace amrc {
namespace {

using Cells = std::vector<std::string_view>;

struct Row {
  int line = 0;
  std::string_view text;
  std::string_view whole;  ///< with any comment, in which titles may stand
  bool is_comment = false;
  Cells all{};    ///< in their columns, empty ones too
  Cells cells{};  ///< those to be read
};

/// What is not UTF-8 is taken as Latin-1, in which machines write titles such as "Länge" and "µm".
std::string in_utf8(const std::string& text) {
  if (valid_utf8(text) == text) return text;
  std::string converted;
  for (const unsigned char letter : text) {
    if (letter >= 0x80) converted += static_cast<char>(0xC0U | letter >> 6U);
    converted += static_cast<char>(letter >= 0x80 ? letter & 0xBFU : letter);
  }
  return converted;
}

/// Spreadsheets and word processors have their own minus sign and spaces.
std::string plain_text(const std::string& bytes) {
  std::string text = unix_lines(in_utf8(narrow_text(bytes)));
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
    const std::string_view content = without_comment(whole);
    const auto is_blank = [](std::string_view part) {
      return part.find_first_not_of(",;\t \"\x1A") == std::string_view::npos;
    };
    if (!is_blank(content)) {
      rows.push_back({line, content, whole});
    } else if (content.size() < whole.size() && trim(content).empty()) {
      rows.push_back({line, whole.substr(content.size() + 1), whole, true});
    }
  }
  return rows;
}

Cells cells_of(std::string_view text, char separator) {
  Cells cells;
  for (const std::string_view field : split_fields(text, separator))
    if (separator != ' ' || !field.empty()) cells.push_back(trim(unquote(field)));
  return cells;
}

Cells filled(Cells cells) {
  std::erase(cells, "");
  return cells;
}

/// Up to the last cell that is not empty.
std::size_t width_of(const Cells& cells) {
  return cells.rend() - std::find_if(cells.rbegin(), cells.rend(), [](std::string_view cell) { return !cell.empty(); });
}

std::optional<double> number_in(std::string_view cell) {
  std::string digits(cell);
  std::ranges::replace(digits, ',', '.');
  return parse_number<double>(digits);
}

bool is_number(std::string_view cell) { return number_in(cell).has_value(); }

bool is_pair(const Cells& cells) { return cells.size() == 2 && std::ranges::all_of(cells, is_number); }

/// The one that most rows are best split by, into two numbers or more. Commas and spaces also occur within cells, so
/// they come last. If no row has two numbers, it is the first that occurs.
char separator_of(const std::vector<Row>& rows) {
  constexpr std::string_view separators = ";\t|, ";
  std::map<char, int> votes;
  std::string_view last;
  for (const Row& row : rows) {
    if (row.is_comment) continue;
    last = row.text;
    const auto merit = [&](char separator) {
      const Cells cells = filled(cells_of(row.text, separator));
      const auto numbers = std::ranges::count_if(cells, is_number);
      return std::pair(numbers >= 2, separator == ',' || separator == ' ' ? numbers - std::ssize(cells) : 0);
    };
    if (const char best = std::ranges::max(separators, {}, merit); merit(best).first) ++votes[best];
  }
  return std::ranges::max(separators, {}, [&](char separator) {
    return std::pair(votes[separator], filled(cells_of(last, separator)).size() > 1);
  });
}

/// The columns that have this title, or failing that have it before a unit, as in "Force (kN)".
std::vector<std::size_t> columns_titled(const Cells& titles, const std::string& wanted) {
  const std::string title = lower_case(trim(wanted));
  std::vector<std::size_t> exact;
  std::vector<std::size_t> with_unit;
  for (std::size_t column = 0; column < titles.size(); ++column) {
    const std::string cell = lower_case(titles[column]);
    if (cell == title) exact.push_back(column);
    if (trim(std::string_view(cell).substr(0, cell.find_first_of("([/"))) == title) with_unit.push_back(column);
  }
  return exact.empty() ? with_unit : exact;
}

/// Whether `mark` could stand between thousands, as in 12,500.
bool may_group_thousands(std::string_view cell, char mark) {
  if (cell.starts_with('-') || cell.starts_with('+')) cell.remove_prefix(1);
  const std::size_t at = cell.find(mark);
  return at >= 1 && at <= 3 && cell.size() == at + 4 && !cell.starts_with('0') &&
         cell.find_first_of("eEdD") == std::string_view::npos;
}

/// Whether a row of titles names the time where the value belongs.
bool is_time_second(const Cells& titles) {
  const auto is_time = [](std::string_view title) { return title == "t" || lower_case(title).starts_with("time"); };
  return titles.size() == 2 && !is_time(titles[0]) && is_time(titles[1]);
}

class TableReader {
 public:
  TableReader(std::string_view text, std::string name) : name_(std::move(name)), rows_(rows_of(text)) {}

  std::vector<std::array<double, 2>> read(const std::vector<TableColumn>& columns) {
    separator_ = separator_of(rows_);
    for (Row& row : rows_) row.all = cells_of(row.text, separator_);
    const bool by_title = std::ranges::any_of(columns, [](const TableColumn& column) { return column.number == 0; });
    if (by_title) drop_through_titles(columns);
    std::erase_if(rows_, [](const Row& row) { return row.is_comment; });
    for (const TableColumn& column : columns) chosen_.push_back(column.number > 0 ? column.number - 1 : find(column));
    for (Row& row : rows_) choose_cells(row);
    by_title ? drop_units() : drop_titles();
    if (rows_.empty())
      throw error(0, "there are no numbers",
                  columns.empty() ? "Give two columns of numbers" : "Check the table's columns");
    std::vector<std::array<double, 2>> table;
    table.reserve(rows_.size());
    for (const Row& row : rows_) {
      table.push_back(values_of(row));
      require_same_columns(row);
    }
    require_one_decimal_mark();
    return table;
  }

 private:
  [[nodiscard]] InputError error(int line, std::string problem, std::string remedy) const {
    return InputError({{.file = name_, .line = line}, std::move(problem), std::move(remedy)});
  }

  /// The titles are those of the first table in the file that has the wanted ones.
  void drop_through_titles(const std::vector<TableColumn>& columns) {
    const auto has_titles = [&](const Row& row) {
      return std::ranges::all_of(columns, [&](const TableColumn& column) {
        return column.number > 0 || !columns_titled(row.all, column.title).empty();
      });
    };
    const auto has_numbers = [](const Row& row) {
      return !row.is_comment && std::ranges::count_if(row.all, is_number) >= 2;
    };
    for (Row& row : rows_)  // a title such as "Point #" starts no comment
      if (row.whole != row.text && !has_titles(row) && !has_numbers(row)) row.all = cells_of(row.whole, separator_);
    const auto first = std::ranges::find_if(rows_, has_titles);
    if (first == rows_.end()) {
      std::vector<std::string> wanted;
      for (const TableColumn& column : columns)
        if (column.number == 0) wanted.push_back(column.title);
      const auto last_text = std::find_if_not(rows_.rbegin(), rows_.rend(), has_numbers);
      throw error(last_text == rows_.rend() ? 0 : last_text->line,
                  fmt::format("no row has the title \"{}\"", fmt::join(wanted, "\" and \"")),
                  "Copy the titles from the file, or give the columns' numbers");
    }
    const auto data = std::find_if(first + 1, rows_.end(), has_numbers);
    if (const auto again = std::find_if(data, rows_.end(), has_titles); again != rows_.end())
      throw error(again->line, fmt::format("the titles of line {} come again", first->line),
                  "Keep one table in the file");
    const auto titles = std::find_if(std::make_reverse_iterator(data), rows_.rend(), has_titles);
    titles_ = *titles;
    rows_.erase(rows_.begin(), titles.base());
  }

  [[nodiscard]] std::size_t find(const TableColumn& column) const {
    const std::vector<std::size_t> found = columns_titled(titles_->all, column.title);
    if (found.size() > 1)
      throw error(titles_->line,
                  fmt::format("columns {} and {} are both called \"{}\"", found[0] + 1, found[1] + 1, column.title),
                  "Give the whole title, or the column's number");
    return found.at(0);
  }

  void choose_cells(Row& row) const {
    if (chosen_.empty()) row.cells = filled(row.all);
    for (const std::size_t column : chosen_) row.cells.push_back(column < row.all.size() ? row.all[column] : "");
  }

  static bool has_number(const Row& row) { return std::ranges::any_of(row.cells, is_number); }

  void drop_units() { rows_.erase(rows_.begin(), std::ranges::find_if(rows_, has_number)); }

  /// A header block may hold numbers too, but in rows of another width than the data. Titles end with a row that has no
  /// number, so that a slip in the first row of data is not taken for one.
  void drop_titles() {
    const auto last = std::find_if(rows_.rbegin(), rows_.rend(),
                                   [](const Row& row) { return std::ranges::count_if(row.cells, is_number) >= 2; });
    const std::size_t width = last == rows_.rend() ? 0 : filled(last->all).size();
    auto first = std::ranges::find_if(rows_, [&](const Row& row) {
      return is_pair(row.cells) && (chosen_.empty() || filled(row.all).size() >= width);
    });
    while (first != rows_.begin() && has_number(first[-1])) --first;
    if (chosen_.empty() && first != rows_.begin() && first != rows_.end() && is_time_second(first[-1].cells))
      throw error(first[-1].line, "the time seems to be the second column",
                  "Choose them in their order, by columns = [2, 1]");
    rows_.erase(rows_.begin(), first);
  }

  /// A cell that is missing or split in two would shift its neighbours into the chosen columns.
  void require_same_columns(const Row& row) const {
    const Row& first = rows_.front();
    if (chosen_.empty()) {
      if (separator_ != '\t' && width_of(row.all) != width_of(first.all))
        throw error(row.line, fmt::format("its numbers are in other columns than those of line {}", first.line),
                    "Fill the gaps, or choose two by the table's columns");
      return;
    }
    const auto mismatch = [&](const Row& other) {
      return error(
          row.line,
          fmt::format("it has {} column(s), and line {} has {}", width_of(row.all), other.line, width_of(other.all)),
          "Give all rows the same columns, with no separator inside a number or a title");
    };
    if (width_of(row.all) > first.all.size() || width_of(first.all) > row.all.size()) throw mismatch(first);
    if (titles_ && (width_of(row.all) > titles_->all.size() || width_of(titles_->all) > row.all.size()))
      throw mismatch(*titles_);
  }

  [[nodiscard]] std::array<double, 2> values_of(const Row& row) const {
    if (row.cells.size() != 2)
      throw error(row.line, fmt::format("\"{}\" has {} column(s)", excerpt(trim(row.text)), row.cells.size()),
                  fmt::format("Give two{}{}",
                              separator_ == ',' && row.cells.size() > 2
                                  ? "; if these are decimal commas, put a semicolon between the columns"
                                  : "",
                              row.cells.size() > 2 ? ". Or choose two of them, as in columns = [1, 3]" : ""));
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
  std::optional<Row> titles_;        ///< if columns are chosen by them
  std::vector<std::size_t> chosen_;  ///< counted from 0
};

}  // namespace

std::vector<std::array<double, 2>> read_table(const std::string& bytes, const std::string& name,
                                              const std::vector<TableColumn>& columns) {
  const std::string text = plain_text(bytes);
  return TableReader(text, name).read(columns);
}

}  // namespace amrc
