#include "input/bulk_data.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "input/mesh_files.hpp"
#include "input/text.hpp"

namespace amrc {
namespace {

constexpr std::size_t small_field = 8;
constexpr std::size_t data_columns = 64;

/// A tab moves to the next small field.
std::string without_tabs(std::string_view text) {
  std::string plain;
  std::size_t line_start = 0;
  for (const char letter : text) {
    letter == '\t' ? plain.append(small_field - (plain.size() - line_start) % small_field, ' ') : plain += letter;
    if (letter == '\n') line_start = plain.size();
  }
  return plain;
}

bool marks_continuation(std::string_view field) { return field.empty() || field[0] == '+' || field[0] == '*'; }

}  // namespace

InputError BulkData::Card::error(std::string problem, std::string remedy) const {
  return InputError({{*file, line}, valid_utf8(std::move(problem)), std::move(remedy)});
}

std::int64_t BulkData::Card::integer(std::size_t field) const {
  const std::optional<std::int64_t> value = text(field).empty() ? 0 : parse_number<std::int64_t>(text(field));
  if (!value) throw error(fmt::format("expected a whole number, found \"{}\"", excerpt(text(field))));
  return *value;
}

/// An exponent needs no letter: 1.5-3 is 0.0015.
double BulkData::Card::real(std::size_t field) const {
  std::string digits = lower_case(text(field));
  if (const std::size_t sign = digits.find_first_of("+-", 1);
      sign != std::string::npos && digits.find_first_of("ed") == std::string::npos)
    digits.insert(sign, "e");
  const std::optional<double> value = digits.empty() ? 0 : parse_number<double>(digits);
  if (!value) throw error(fmt::format("expected a number, found \"{}\"", excerpt(text(field))));
  return *value;
}

BulkData::BulkData(const std::string& text, const FileSpec& file) : file_(file) {
  scan(text, file.name, 0);
  if (!ended_)
    throw InputError({{.file = file.name},
                      "there is no ENDDATA, so the file may be cut short",
                      "If it is whole, add that line at its end"});
}

void BulkData::scan(const std::string& text, const std::string& name, int depth) {
  const std::string& file = texts_.emplace_back(name);
  const std::vector<std::string_view> lines = split(texts_.emplace_back(without_tabs(unix_lines(text))), '\n');
  for (std::size_t next = 0; next < lines.size() && !ended_; ++next) {
    const Location where{file, static_cast<int>(next + 1)};
    const std::string_view line = lines[next].substr(0, lines[next].find('$'));
    const std::string start = lower_case(trim(line).substr(0, 30));
    if (start.starts_with("enddata")) {
      ended_ = true;
    } else if (start.starts_with("begin")) {
      if (in_bulk_ || start.find("bulk") == std::string::npos)
        throw InputError({where, "superelements and modules are not supported", "Export the model as one part"});
      in_bulk_ = true;
      cards.clear();  // those were the executive and case control sections
    } else if (start.starts_with("include")) {
      std::string path(trim(trim(line).substr(std::string_view("include").size())));
      while (path.starts_with('\'') && (path.size() < 2 || !path.ends_with('\'')) && next + 1 < lines.size())
        path += trim(lines[++next]);
      std::erase(path, '\'');
      const FileSpec other = included_file(file_, valid_utf8(std::string(unquote(path))), where, depth, included);
      scan(narrow_text(read_file(other.existing())), other.name, depth + 1);
    } else if (!start.empty()) {
      add_line(line, file, where.line);
    }
  }
}

/// A line is a name or a mark of continuation, eight small fields or four large ones, and another mark.
void BulkData::add_line(std::string_view line, const std::string& file, int number) {
  const bool is_free = line.substr(0, small_field + data_columns).find(',') != std::string_view::npos;
  const std::string_view head = trim(line.substr(0, is_free ? line.find(',') : small_field));
  const std::size_t count = head.starts_with('*') || head.ends_with('*') ? 4 : 8;
  if (!marks_continuation(head) || cards.empty())
    cards.push_back({.name = lower_case(trim(head.substr(0, head.find('*')))), .file = &file, .line = number});
  std::vector<std::string_view> fields;
  if (is_free) {
    fields = split_fields(line.substr(line.find(',') + 1), ',');
    // A long line needs no continuation, and a short one may have its mark early.
    const bool is_mark = marks_continuation(fields.back()) && !parse_number<double>(fields.back());
    if (is_mark || (fields.size() == count + 1 && fields.back().starts_with('+'))) fields.pop_back();
    fields.resize(std::max(count, (fields.size() + count - 1) / count * count));
  } else {
    for (std::size_t first = small_field; fields.size() < count; first += data_columns / count)
      fields.push_back(trim(line.substr(std::min(first, line.size()), data_columns / count)));
  }
  std::ranges::copy(fields, std::back_inserter(cards.back().fields));
}

}  // namespace amrc
