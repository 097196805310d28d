// A job of 100,000 steps must open at once. Protobuf's JSON printer takes seconds for that many, so steps and snapshots
// are written here, as bare numbers.
#include <fmt/format.h>

#include <charconv>
#include <cmath>

#include "server/daemon/http/routes.hpp"

namespace amrc {
namespace {

/// The columns of history.csv, each as the inside of a JSON list.
class Columns {
 public:
  void add(const v1::Step& step) {
    const std::array<double, fixed_names.size()> values = {static_cast<double>(step.step()),
                                                           step.time(),
                                                           static_cast<double>(step.cells()),
                                                           static_cast<double>(step.iterations()),
                                                           step.converged() ? 1.0 : 0.0,
                                                           static_cast<double>(step.remeshes()),
                                                           step.elastic_energy(),
                                                           step.fracture_energy(),
                                                           step.external_work(),
                                                           step.v_min(),
                                                           step.wall_seconds()};
    for (std::size_t column = 0; column < values.size(); ++column) append(fixed_.at(column), values.at(column));
    for (const auto& [name, value] : step.measures()) append(measures_[name], value);
    ++rows_;
  }

  [[nodiscard]] std::string json() const {
    std::vector<std::string> members;
    const auto write = [&](const std::string& name, const Column& column) {
      members.push_back(fmt::format("{}:[{}]", Json(name).dump(), column.text));
    };
    for (std::size_t column = 0; column < fixed_.size(); ++column) write(fixed_names.at(column), fixed_.at(column));
    for (const auto& [name, column] : measures_) write(name, column);
    return fmt::format("{{{}}}", fmt::join(members, ","));
  }

 private:
  static constexpr std::array fixed_names = {"step",          "time",     "cells",          "iterations",
                                             "converged",     "remeshes", "elastic_energy", "fracture_energy",
                                             "external_work", "v_min",    "wall_seconds"};

  struct Column {
    std::string text{};
    int rows = 0;
  };

  /// Earlier steps that lack the column get a null, as does a value that is not finite.
  void append(Column& column, double value) const {
    for (; column.rows <= rows_; ++column.rows) {
      if (column.rows > 0) column.text += ',';
      if (column.rows == rows_ && std::isfinite(value)) {
        std::array<char, 32> digits{};
        column.text.append(digits.data(), std::to_chars(digits.begin(), digits.end(), value).ptr);
      } else {
        column.text += "null";
      }
    }
  }

  std::array<Column, fixed_names.size()> fixed_;
  std::map<std::string, Column> measures_;
  int rows_ = 0;
};

}  // namespace

std::string course_of(Backend& backend, const v1::Job& job, std::int64_t after) {
  constexpr int most = 10'000;
  const std::vector<v1::Event> events = backend.store.events_after(job.id(), after, most);
  Columns columns;
  std::vector<std::string> snapshots;
  Json warnings = Json::array();
  for (const v1::Event& event : events) {
    if (event.has_step()) columns.add(event.step());
    if (event.has_log() && event.log().level() == "warning") warnings.push_back(event.log().text());
    if (const v1::Snapshot& snapshot = event.snapshot(); event.has_snapshot())
      snapshots.push_back(
          fmt::format("[{},{},{},{}]", event.sequence(), snapshot.step(), snapshot.time(), snapshot.sweep()));
  }
  std::vector<std::string> steering;
  std::ranges::transform(backend.store.steering_after(job.id(), 0), std::back_inserter(steering), json_of);
  return fmt::format(
      R"({{"job":{},"stopping":{},"sequence":{},"more":{},"columns":{},"snapshots":[{}],"warnings":{},"steering":[{}]}})",
      json_of(job), backend.scheduler.is_stopping(job.id()), events.empty() ? after : events.back().sequence(),
      events.size() == most, columns.json(), fmt::join(snapshots, ","), warnings.dump(), fmt::join(steering, ","));
}

}  // namespace amrc
