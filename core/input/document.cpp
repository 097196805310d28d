#include "input/document.hpp"

#include <fmt/format.h>
#include <toml++/toml.h>

#include <algorithm>
#include <charconv>
#include <optional>
#include <sstream>

#include "input/endless_key.hpp"
#include "input/keys.hpp"
#include "input/text.hpp"

namespace amrc {
namespace {

using Lines = std::map<std::string, int>;
constexpr int deepest_nesting = 16;

InputError too_deep(Location where) {
  return InputError({.where = std::move(where), .problem = "nested too deeply", .remedy = "Remove the extra levels"});
}

Json from_toml(const toml::node& node, const Location& where, Lines& lines, int depth = 0) {
  const int line = static_cast<int>(node.source().begin.line);
  if (depth > deepest_nesting) throw too_deep({.file = where.file, .line = line});
  lines[where.key] = std::max(line, 1);
  const auto child = [&](const toml::node& value, std::string key) {
    return from_toml(value, {.file = where.file, .key = std::move(key)}, lines, depth + 1);
  };
  if (const toml::table* table = node.as_table()) {
    Json::object_t object;  // a list, which is filled without a search since TOML's keys are unique
    object.reserve(table->size());
    for (const auto& [name, value] : *table) object.emplace_back(name.str(), child(value, child_key(where.key, name)));
    return object;
  }
  if (const toml::array* array = node.as_array()) {
    Json list = Json::array();
    for (const toml::node& value : *array) list.push_back(child(value, child_key(where.key, list.size())));
    return list;
  }
  if (const auto* value = node.as_integer()) return value->get();
  if (const auto* value = node.as_floating_point()) return value->get();
  if (const auto* value = node.as_boolean()) return value->get();
  if (const auto* value = node.as_string()) return value->get();
  return nullptr;  // a date or a time, which no key takes
}

Json parse_toml(const std::string& name, const std::string& text, Lines& lines) {
  if (const std::optional<int> line = find_endless_key(text)) throw too_deep({.file = name, .line = *line});
  try {
    return from_toml(toml::parse(text), {.file = name}, lines);
  } catch (const toml::parse_error& error) {
    throw InputError({.where = {.file = name, .line = static_cast<int>(error.source().begin.line)},
                      .problem = std::string(error.description()),
                      .remedy = "Correct the TOML syntax; words and expressions need quotes"});
  }
}

/// Notes the line of each value while JSON is parsed. The parser reports no positions, but it reads from our stream.
class JsonLines {
 public:
  JsonLines(std::string name, const std::string& text, Lines& lines)
      : name_(std::move(name)), text_(text), stream_(text), lines_(lines) {}

  std::istream& stream() { return stream_; }

  Location here() {
    const auto read = static_cast<std::size_t>(stream_.rdbuf()->pubseekoff(0, std::ios::cur, std::ios::in));
    for (; counted_ + 1 < read; ++counted_) line_ += text_[counted_] == '\n' ? 1 : 0;
    return {.file = name_, .line = line_};
  }

  bool operator()(int depth, Json::parse_event_t event, const Json& parsed) {
    using Event = Json::parse_event_t;
    if (depth > deepest_nesting) throw too_deep(here());
    if (event == Event::object_end || event == Event::array_end) {
      open_.pop_back();
    } else if (event == Event::key) {
      key_ = child_key(open_.back().key, parsed.get<std::string>());
      if (!lines_.emplace(key_, here().line).second)
        throw InputError({{name_, line_, key_}, "given twice", "Keep one of the two"});
    } else {
      if (!open_.empty() && open_.back().is_list) key_ = child_key(open_.back().key, open_.back().entries++);
      lines_.emplace(key_, here().line);
      if (event != Event::value) open_.push_back({key_, event == Event::array_start});
    }
    return true;
  }

 private:
  struct Open {
    std::string key;
    bool is_list = false;
    std::size_t entries = 0;
  };

  std::string name_;
  std::string_view text_;
  std::istringstream stream_;
  Lines& lines_;
  std::size_t counted_ = 0;
  int line_ = 1;
  std::vector<Open> open_;
  std::string key_;
};

Json parse_json(const std::string& name, const std::string& text, Lines& lines) {
  JsonLines notes(name, text, lines);
  try {
    return Json::parse(notes.stream(), std::ref(notes), true, true);
  } catch (const Json::exception& error) {
    const std::string_view what = error.what();
    throw InputError({.where = notes.here(),
                      .problem = valid_utf8(std::string(what.substr(what.find("] ") + 2))),
                      .remedy = "Correct the JSON syntax"});
  }
}

std::vector<std::string> split_key(std::string key) {
  std::erase(key, ']');
  std::ranges::replace(key, '[', '.');
  std::vector<std::string> parts;
  std::istringstream stream(key);
  for (std::string part; std::getline(stream, part, '.');) parts.emplace_back(trim(part));
  return parts;
}

std::optional<std::size_t> find_entry(const Json& list, const std::string& word) {
  std::size_t index = 0;
  const char* end = word.data() + word.size();
  if (!word.empty() && std::from_chars(word.data(), end, index).ptr == end) return index;
  for (const Json& entry : list) {
    if (entry.is_object() && entry.contains("name") && entry["name"] == word) return index;
    ++index;
  }
  return std::nullopt;
}

}  // namespace

Document::Document(const std::string& name, const std::string& text) : name_(name) {
  tree_ = trim(text).starts_with('{') ? parse_json(name, text, lines_) : parse_toml(name, text, lines_);
}

void Document::apply(const Setting& setting) {
  const Location where{.file = name_ + " (--set)", .key = setting.key};
  const std::vector<std::string> parts = split_key(setting.key);
  if (parts.empty() || parts.size() > deepest_nesting)
    throw InputError({.where = where, .problem = "this is not a key", .remedy = "Write one like adapt.theta=0.2"});
  Json* node = &tree_;
  std::string key;
  std::string general_key;  // without list indices, as in the table of keys
  for (const std::string& part : parts) {
    if (node->is_array()) {
      const std::optional<std::size_t> entry = find_entry(*node, part);
      const bool is_key = &part == &parts.back() || find_key(child_key(general_key, part)) != nullptr;
      const bool only_entry = !entry && node->size() == 1 && is_key;
      if (!only_entry && entry.value_or(node->size() + 1) > node->size())
        throw InputError({.where = where,
                          .problem = fmt::format("{} has {} entries, and none is \"{}\"", key, node->size(), part),
                          .remedy = fmt::format("Choose one by its name or its index, as in {}.0", key)});
      node = &(*node)[entry.value_or(0)];
      key = child_key(key, entry.value_or(0));
      if (entry) continue;
    }
    if (!node->is_object() && !node->is_null())
      throw InputError({.where = where, .problem = key + " is not a table", .remedy = "Set " + key + " itself"});
    node = &(*node)[part];
    key = child_key(key, part);
    general_key = child_key(general_key, part);
    const Key* known = find_key(general_key);
    if (node->is_null() && known != nullptr && known->kind == Kind::tables) *node = Json::array();
    lines_.emplace(key, 0);
  }
  *node = parse_value(setting.value);
  if (const Key* known = find_key(general_key); known != nullptr && known->kind == Kind::text && !node->is_string())
    *node = setting.value;
  std::erase_if(lines_, [&](const auto& entry) {
    return entry.first.starts_with(key + '.') || entry.first.starts_with(key + '[');
  });
  lines_[key] = 0;
}

Location Document::locate(const std::string& key) const {
  std::string written = key;
  while (!written.empty() && !lines_.contains(written)) {
    const std::size_t end = written.find_last_of(".[");
    written.resize(end == std::string::npos ? 0 : end);
  }
  const int line = written.empty() ? 1 : lines_.at(written);
  return {.file = line == 0 ? name_ + " (--set)" : name_, .line = line, .key = key};
}

Json parse_value(const std::string& text) {
  if (find_endless_key(text)) return text;
  try {
    Lines lines;
    const Json table = from_toml(toml::parse("value = " + text), {}, lines);
    if (table.size() == 1 && !table["value"].is_null()) return table["value"];
    return text;
  } catch (const toml::parse_error&) {
    return text;
  }
}

std::string child_key(const std::string& parent, std::string_view name) {
  return parent.empty() ? std::string(name) : fmt::format("{}.{}", parent, name);
}

std::string child_key(const std::string& parent, std::size_t index) { return fmt::format("{}[{}]", parent, index); }

}  // namespace amrc
