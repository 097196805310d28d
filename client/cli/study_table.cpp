#include "client/cli/study_table.hpp"

#include <fmt/format.h>

#include <cmath>
#include <fstream>

#include "client/cli/findings.hpp"
#include "input/csv.hpp"
#include "input/text.hpp"

namespace amrc::cli {
namespace {

/// The one that was asked for, or else the components of the first reaction.
std::vector<std::size_t> force_columns(const std::vector<std::string_view>& header, const std::string& asked) {
  std::vector<std::size_t> columns;
  std::string_view first;
  for (std::size_t column = 0; column < header.size(); ++column) {
    const std::string_view name = unquote(header[column]);
    const std::string_view stem = name.substr(0, name.size() - 1);
    if (first.empty() && name.starts_with("reaction_")) first = stem;
    if (asked.empty() ? stem == first : name == asked) columns.push_back(column);
  }
  return columns;
}

/// Returns the name of the boundary whose force it has taken, if any.
std::string add_figures(const std::filesystem::path& history, const std::string& force, Json& row) {
  std::ifstream file(history);
  std::string titles;
  std::getline(file, titles);
  const std::vector<std::string_view> header = split_fields(titles, ',');
  const std::vector<std::size_t> forces = force_columns(header, force);
  const auto raise = [&](const char* key, double value) {
    row[key] = row[key].is_null() ? value : std::max(value, row[key].get<double>());
  };
  int unconverged = 0;
  for (std::string line; std::getline(file, line);) {
    const std::vector<std::string_view> fields = split(line, ',');
    if (fields.size() != header.size()) break;
    const auto value = [&](std::size_t column) { return parse_number<double>(fields[column]).value_or(0); };
    const auto column_of = [&](std::string_view name) { return std::ranges::find(header, name) - header.begin(); };
    double size = 0;
    for (const std::size_t column : forces) size = std::hypot(size, value(column));
    if (!forces.empty()) raise("peak_force", size);
    for (const char* name : {"elastic_energy", "fracture_energy", "external_work"}) row[name] = value(column_of(name));
    raise("cells", value(column_of("cells")));
    unconverged += fields[column_of("converged")] == "true" ? 0 : 1;
    row["unconverged_steps"] = unconverged;
    row["seconds"] = value(column_of("wall_seconds"));
  }
  constexpr std::string_view prefix = "reaction_";
  const std::string_view column = forces.empty() ? "" : unquote(header[forces.front()]);
  return std::string(column.starts_with(prefix) ? column.substr(prefix.size(), column.size() - prefix.size() - 2) : "");
}

void add_findings(const Json& summary, const std::string& boundary, Json& row) {
  const auto found = [&](const Json::json_pointer& place) {
    return summary.contains(place) ? summary.at(place) : Json();
  };
  for (const char* name : {"displacement", "step", "time"})
    row[fmt::format("peak_{}", name)] = found(Json::json_pointer("/peaks") / boundary / name);
  for (const char* name : {"step", "time"})
    row[fmt::format("onset_{}", name)] = found(Json::json_pointer("/onset") / name);
  for (std::size_t i = 0; i < 3; ++i)
    row[fmt::format("onset_{}", "xyz"[i])] = found(Json::json_pointer("/onset/point") / i);
}

}  // namespace

Json table_row(const Study& study, std::size_t job, const StudyRow& known) {
  Json row = {{"job", known.folder.filename().string()}};
  for (const std::string& key : study.keys) row[key] = study.jobs[job].value(key, Json());
  row["state"] = known.state;
  for (const char* name :
       {"peak_force", "elastic_energy", "fracture_energy", "external_work", "cells", "unconverged_steps", "seconds"})
    row[name] = nullptr;
  const std::string boundary = known.has_results ? add_figures(known.folder / "history.csv", study.force, row) : "";
  row["error"] = known.error;
  add_findings(known.has_results ? read_summary(known.folder) : Json::object(), boundary, row);
  return row;
}

std::string to_csv(const Json& table) {
  std::vector<std::string> fields;
  for (const auto& item : table.front().items()) fields.push_back(csv_field(item.key()));
  std::string text = fmt::format("{}\n", fmt::join(fields, ","));
  for (const Json& row : table) {
    std::ranges::transform(row, fields.begin(), [](const Json& value) {
      if (value.is_number()) return fmt::format("{:.12g}", value.get<double>());
      return value.is_null() ? "" : csv_field(value.is_string() ? value.get<std::string>() : value.dump());
    });
    text += fmt::format("{}\n", fmt::join(fields, ","));
  }
  return text;
}

}  // namespace amrc::cli
