#include "input/deck.hpp"

#include <fmt/format.h>

#include <utility>

#include "input/text.hpp"

namespace amrc {
namespace {

std::string normal(std::string_view word) {
  std::string plain = lower_case(word);
  std::erase_if(plain, [](char letter) { return letter == ' ' || letter == '\t'; });
  return plain;
}

}  // namespace

InputError Deck::Line::error(std::string problem, std::string remedy) const {
  return InputError({{*file, number}, valid_utf8(std::move(problem)), std::move(remedy)});
}

std::vector<std::string_view> Deck::Line::fields() const {
  std::vector<std::string_view> all = split_fields(text, ',');
  while (!all.empty() && all.back().empty()) all.pop_back();
  return all;
}

const std::string& Deck::Keyword::at(const char* parameter) const {
  if (!has(parameter)) throw line.error(fmt::format("*{} needs {}=", excerpt(name), parameter));
  return parameters.at(parameter);
}

Deck::Deck(std::string text, const FileSpec& file) : file_(file) { scan(std::move(text), file.name, 0); }

void Deck::scan(std::string text, const std::string& name, int depth) {
  const std::string* file = &texts_.emplace_back(name);
  const std::vector<std::string_view> lines = split(texts_.emplace_back(unix_lines(std::exchange(text, {}))), '\n');
  for (std::size_t next = 0; next < lines.size(); ++next) {
    const Line line{trim(lines[next]), file, static_cast<int>(next + 1)};
    if (line.text.empty() || line.text.starts_with("**")) continue;
    if (!line.text.starts_with('*')) {
      if (!keywords.empty()) keywords.back().data.push_back(line);
      continue;
    }
    std::string whole(line.text.substr(1));
    const auto goes_on = [](std::string_view rest) {
      return !rest.starts_with('*') && (rest.find('=') != std::string_view::npos || normal(rest) == "generate");
    };
    while (whole.ends_with(',') && next + 1 < lines.size() && goes_on(trim(lines[next + 1])))
      whole += trim(lines[++next]);
    add_keyword(line, whole, depth);
  }
}

void Deck::add_keyword(const Line& line, std::string_view text, int depth) {
  const std::vector<std::string_view> fields = split_fields(text, ',');
  Keyword keyword{.line = line, .name = fields.empty() ? "" : normal(fields[0])};
  for (std::size_t i = 1; i < fields.size(); ++i) {
    const std::size_t equals = std::min(fields[i].find('='), fields[i].size());
    keyword.parameters[normal(fields[i].substr(0, equals))] =
        valid_utf8(std::string(unquote(trim(fields[i].substr(std::min(equals + 1, fields[i].size()))))));
  }
  if (keyword.name != "include") keywords.push_back(keyword);
  if (keyword.name != "include" && (!keyword.has("input") || (keyword.name != "node" && keyword.name != "element")))
    return;

  constexpr int deepest = 8;
  constexpr std::size_t most_files = 1000;
  if (depth == deepest || included.size() == most_files)
    throw line.error("files are included too deeply or too often", "Check that none includes itself");
  FileSpec other = file_.beside(keyword.at("input"));
  other.where = {*line.file, line.number};
  included.push_back(other);
  scan(narrow_text(read_file(other.existing())), other.name, depth + 1);
}

}  // namespace amrc
