#include "client/cli/study_file.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "input/text.hpp"

namespace amrc::cli {
namespace {

constexpr std::int64_t most_jobs = 10'000;

/// Dotted keys may be written with quotes or without.
void flatten(const Json& table, const std::string& prefix, Json& flat) {
  for (const auto& item : table.items())
    item.value().is_object() ? flatten(item.value(), child_key(prefix, item.key()), flat)
                             : static_cast<void>(flat[child_key(prefix, item.key())] = item.value());
}

std::string toml_of(const Json& value) {
  if (!value.is_structured()) return value.dump();
  std::vector<std::string> parts;
  for (const auto& item : value.items())
    parts.push_back((value.is_object() ? Json(item.key()).dump() + " = " : "") + toml_of(item.value()));
  return value.is_object() ? fmt::format("{{{}}}", fmt::join(parts, ", "))
                           : fmt::format("[{}]", fmt::join(parts, ", "));
}

class StudyReader {
 public:
  explicit StudyReader(const std::string& name) : document_(name, decode_text(read_file(name), name)) {
    const std::vector<std::string> known = {"case", "ranks", "force", "set", "list", "grid", "seeds"};
    for (const auto& item : document_.tree().items())
      if (std::ranges::count(known, item.key()) == 0)
        throw error(item.key(), "unknown key", suggest(item.key(), known));
  }

  [[nodiscard]] InputError error(const std::string& key, std::string problem, std::string remedy) const {
    return InputError({document_.locate(key), std::move(problem), std::move(remedy)});
  }

  /// It must have the type of `fallback`, which stands in if it is missing.
  [[nodiscard]] Json get(const std::string& key, const Json& fallback) const {
    Json value = document_.tree().value(Json::json_pointer('/' + replace_all(key, ".", "/")), fallback);
    if (fallback.is_number() &&
        !(value.is_number() && value >= 0 && value <= 2e9 && value == value.get<std::int64_t>()))
      throw error(key, "this does not fit here", "Give a whole number");
    if (!fallback.is_number() && value.type() != fallback.type())
      throw error(key, "this does not fit here",
                  fallback.is_string()
                      ? "Give text in quotes"
                      : fmt::format("Head it with {}", fallback.is_array() ? "[[" + key + "]]" : '[' + key + ']'));
    return value;
  }

  [[nodiscard]] Json table(const std::string& key, const Json& value) const {
    if (!value.is_object()) throw error(key, "this is not a table", "Give keys of the case with their values");
    Json flat = Json::object();
    flatten(value, "", flat);
    return flat;
  }

  /// The grid's keys, and the seeds as one more.
  [[nodiscard]] Json axes() const {
    Json grid = table("grid", get("grid", Json::object()));
    const Json seeds = get("seeds", Json::object());
    if (seeds.empty()) return grid;
    for (const auto& item : seeds.items())
      if (item.key() != "from" && item.key() != "to" && item.key() != "key")
        throw error("seeds." + item.key(), "unknown key", suggest(item.key(), {"from", "to", "key"}));
    const auto first = get("seeds.from", 1).get<std::int64_t>();
    const auto last = get("seeds.to", 0).get<std::int64_t>();
    if (last < first || last - first >= most_jobs)
      throw error("seeds.to", "this is no range of up to 10,000", "Write from = 1 and to = 10");
    Json& values = grid[get("seeds.key", "material.random_strength.seed").get<std::string>()] = Json::array();
    for (std::int64_t seed = first; seed <= last; ++seed) values.push_back(seed);
    return grid;
  }

  [[nodiscard]] std::vector<Json> jobs() const {
    std::vector<Json> all;
    for (const Json& entry : get("list", Json::array({Json::object()}))) all.push_back(table("list", entry));
    const Json grid = axes();
    for (const auto& axis : grid.items()) {
      if (!axis.value().is_array() || axis.value().empty())
        throw error("grid." + axis.key(), "this is not a list of values", "Write one like [1, 2]");
      if (all.size() * axis.value().size() > most_jobs)
        throw error("grid", "it has over 10,000 jobs", "Split the study");
      for (const Json& job : std::exchange(all, {}))
        for (const Json& value : axis.value()) all.emplace_back(job)[axis.key()] = value;
    }
    return all;
  }

 private:
  Document document_;
};

}  // namespace

Study::Study(const std::filesystem::path& path) {
  const StudyReader reader(path);
  const std::string name = reader.get("case", "");
  if (name.empty()) throw reader.error("case", "missing", R"(Add it, as in case = "plate.toml")");
  case_file = path.parent_path() / name;
  force = reader.get("force", "");
  ranks = std::max(1, reader.get("ranks", 1).get<int>());
  common = reader.table("set", reader.get("set", Json::object()));
  jobs = reader.jobs();
  for (const Json& job : jobs)
    for (const auto& item : job.items())
      if (std::ranges::count(keys, item.key()) == 0) keys.push_back(item.key());
  if (keys.empty()) throw reader.error("grid", "the study varies nothing", "Add [grid], [[list]] or [seeds]");
}

Settings Study::settings(std::size_t job) const {
  Settings all;
  for (const Json* table : {&common, &jobs[job]})
    for (const auto& item : table->items()) all.emplace_back(item.key(), toml_of(item.value()));
  return all;
}

}  // namespace amrc::cli
