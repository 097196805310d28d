#include "input/deck.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "input/mesh_files.hpp"
#include "input/text.hpp"

namespace amrc {
namespace {

std::string normal(std::string_view word) {
  std::string plain = lower_case(word);
  std::erase_if(plain, [](char letter) { return letter == ' ' || letter == '\t'; });
  return plain;
}

/// The keywords that are read, with all the parameters that Abaqus gives them.
const std::map<std::string, std::vector<std::string>>& read_keywords() {
  static const std::map<std::string, std::vector<std::string>> keywords = {
      {"assembly", {"name"}},
      {"elcopy", {"elementshift", "newset", "oldset", "reflect", "shiftnodes"}},
      {"element", {"elset", "file", "input", "offset", "solidelementnumbering", "type"}},
      {"elgen", {"allnodes", "elset"}},
      {"elset", {"elset", "generate", "instance", "internal", "unsorted"}},
      {"include", {"input", "password"}},
      {"instance", {"instance", "library", "name", "part"}},
      {"nfill", {"bias", "nset", "singular", "twostep"}},
      {"ngen", {"line", "nset", "system"}},
      {"node", {"input", "nset", "system"}},
      {"nset", {"elset", "generate", "instance", "internal", "nset", "unsorted"}},
      {"part", {"name"}},
      {"surface",
       {"combine", "crop", "definition", "filletradius", "internal", "maxratio", "name", "nooffset", "nothick",
        "property", "regiontype", "scalethick", "trim", "type"}},
      {"system", {}}};
  return keywords;
}

/// Abaqus takes the start of a word for the whole, if no other starts so. Empty if there is no such word.
std::string spelt_out(const std::string& word, const std::vector<std::string>& known) {
  if (std::ranges::find(known, word) != known.end()) return word;
  const auto starts_so = [&](const std::string& each) { return each.starts_with(word); };
  return std::ranges::count_if(known, starts_so) == 1 ? *std::ranges::find_if(known, starts_so) : "";
}

std::string keyword_name(std::string_view written) {
  static const std::vector<std::string> known = [] {
    std::vector<std::string> names = {"endassembly", "endinstance", "endpart",      "equation",    "membranesection",
                                      "ncopy",       "nmap",        "shellsection", "solidsection"};
    for (const auto& [name, parameters] : read_keywords()) names.push_back(name);
    return names;
  }();
  const std::string word = normal(written);
  const std::string whole = word.size() < 3 ? "" : spelt_out(word, known);
  return whole.empty() ? word : whole;
}

std::string parameter_name(std::string_view written, const Deck::Keyword& keyword) {
  const auto known = read_keywords().find(keyword.name);
  if (known == read_keywords().end()) return normal(written);
  std::string whole = spelt_out(normal(written), known->second);
  if (whole.empty())
    throw keyword.line.error(fmt::format("*{} has no parameter \"{}\"", keyword.name, excerpt(trim(written))),
                             known->second.empty() ? "Remove it" : suggest(normal(written), known->second));
  return whole;
}

/// Whether the line after a keyword's trailing comma holds more parameters, and not data.
bool has_parameters(std::string_view line) {
  const std::string first = normal(line.substr(0, line.find(',')));
  const bool is_flag = first.size() >= 3 && !spelt_out(first, {"generate", "internal", "unsorted"}).empty();
  return !line.starts_with('*') && (line.find('=') != std::string_view::npos || is_flag);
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

template <class Number>
std::vector<Number> Deck::Line::numbers(std::size_t least) const {
  std::vector<Number> all;
  for (const std::string_view field : fields()) {
    const std::optional<Number> value = field.empty() ? Number{} : parse_number<Number>(field);
    if (!value) throw error(fmt::format("expected a number, found \"{}\"", excerpt(field)));
    all.push_back(*value);
  }
  all.resize(std::max(all.size(), least));
  return all;
}

template std::vector<double> Deck::Line::numbers(std::size_t) const;
template std::vector<std::int64_t> Deck::Line::numbers(std::size_t) const;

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

    while (whole.ends_with(',') && next + 1 < lines.size() && has_parameters(trim(lines[next + 1])))
      whole += trim(lines[++next]);
    add_keyword(line, whole, depth);
  }
}

void Deck::add_keyword(const Line& line, std::string_view text, int depth) {
  const std::vector<std::string_view> fields = split_fields(text, ',');
  Keyword keyword{.line = line, .name = fields.empty() ? "" : keyword_name(fields[0])};
  for (std::size_t i = 1; i < fields.size(); ++i) {
    const std::size_t equals = std::min(fields[i].find('='), fields[i].size());
    if (!fields[i].empty())
      keyword.parameters[parameter_name(fields[i].substr(0, equals), keyword)] =
          valid_utf8(std::string(unquote(trim(fields[i].substr(std::min(equals + 1, fields[i].size()))))));
  }
  if (keyword.name != "include") keywords.push_back(keyword);
  if (keyword.name != "include" && (!keyword.has("input") || (keyword.name != "node" && keyword.name != "element")))
    return;

  const FileSpec other = included_file(file_, keyword.at("input"), {*line.file, line.number}, depth, included);
  scan(narrow_text(read_file(other.existing())), other.name, depth + 1);
}

}  // namespace amrc
