#include "input/case_tables.hpp"
#include "input/table_file.hpp"
#include "input/text.hpp"

namespace amrc {
namespace {

constexpr std::array forms = {"steps", "step", "stages", "times", "table"};

/// The speed of sound in a bar, or 0 if it is not known.
double fastest_wave(const Case& spec) {
  double fastest = 0;
  for (const MaterialSpec& material : spec.materials)
    if (material.density > 0) fastest = std::max(fastest, std::sqrt(material.young / material.density));
  return fastest;
}

/// The steps in which that wave crosses half of eps, or 0 if that is not known.
double wave_steps(double end, const Case& spec) {
  return spec.model.length.value > 0 ? std::ceil(2 * end * fastest_wave(spec) / spec.model.length.value) : 0;
}

/// For a case that gives no steps. Those of fatigue must follow its loads, which only the user knows.
void choose_steps(const Table& table, Case& spec) {
  constexpr double usual_steps = 100;
  constexpr double elastic_steps = 10;
  constexpr double most_steps = 1e8;
  const ModelSpec& model = spec.model;
  if (model.fatigue || std::ranges::any_of(forms, [&](const char* name) { return table.has(name); })) return;
  const bool has_real_time = model.dynamic || model.heat;
  if (!has_real_time) table.default_to("end", 1);
  const auto end = table.get<double>("end");
  const double steps = model.dynamic ? std::clamp(wave_steps(end, spec), usual_steps, most_steps)
                       : has_real_time || model.fracture != Fracture::none ? usual_steps
                                                                           : elastic_steps;
  table.default_to("steps", std::llround(steps));
  spec.notes.push_back({table.where("steps"), fmt::format("were chosen as {:.0f}, up to t = {:g}", steps, end),
                        "Give time.steps for a finer or a quicker run"});
}

/// The key that gives the steps. An override replaces the file's, whichever form each has.
const char* choose_form(const Table& table) {
  std::vector<const char*> given(forms.begin(), forms.end());
  std::erase_if(given, [&](const char* name) { return !table.has(name); });
  if (given.empty()) {
    table.require("steps", "the number of equal steps");
    return "steps";
  }
  const auto is_override = [&](const char* name) { return table.where(name).line == 0; };
  const bool replaced = std::ranges::count_if(given, is_override) == 1;
  const char* form = replaced ? *std::ranges::find_if(given, is_override) : given.front();
  for (const char* name : given)
    if (name != form)
      replaced ? table.erase(name) : table.forbid(name, fmt::format("contradicts time.{}", form), "Keep one of them");
  return form;
}

std::vector<TimeStage> read_stages(const Table& table, const Parameters& parameters) {
  std::vector<TimeStage> stages;
  for (const Table& stage : table.tables("stages"))
    stages.push_back({stage.get<double>("end"), stage.get<int>("steps")});
  for (const double time : table.get<std::vector<double>>("times"))
    if (time > 0 || !stages.empty()) stages.push_back({time, 1});
  if (!table.has("table")) return stages;
  const auto curve = parameters.tables.find(table.get<std::string>("table"));
  if (curve == parameters.tables.end())
    throw InputError({table.where("table"), "there is no table of this name", "Add a [[table]] that has it"});
  for (const auto& [time, value] : curve->second)
    if (time > 0 && (stages.empty() || time > stages.back().end)) stages.push_back({time, 1});
  return stages;
}

std::vector<TableColumn> chosen_columns(const Table& table) {
  std::vector<TableColumn> columns;
  for (const Json& column : table.get<Json>("columns"))
    columns.push_back(column.is_string() ? TableColumn{.title = column} : TableColumn{.number = column});
  return columns;
}

Curve scaled_rows(const Table& table) {
  auto rows = table.get<Curve>("points");
  for (const auto& [column, key] : {std::pair{0, "argument_scale"}, {1, "scale"}}) {
    const double scale = table.has(key) ? table.get<double>(key) : 1;
    for (auto& row : rows) {
      row[column] *= scale;
      if (!std::isfinite(row[column]))
        throw InputError({table.where(key), "it makes a row infinite", "Check the units"});
    }
  }
  return rows;
}

StopSpec read_stop(const Table& table, const std::vector<BoundarySpec>& boundaries) {
  const auto name = table.get<std::string>("boundary");
  const auto watched = std::ranges::find_if(boundaries, [&](const BoundarySpec& boundary) {
    return !boundary.name.empty() && (name.empty() || boundary.name == name);
  });
  if (watched == boundaries.end())
    table.complain(table.where("boundary"), name.empty() ? "no boundary has a name" : "no boundary has this name",
                   "Name the boundary whose force is to be watched");
  return {table.get<double>("share"), static_cast<std::size_t>(watched - boundaries.begin())};
}

}  // namespace

void read_curve(const Table& table, const CaseSource& source, Case& spec) {
  // This row stands in for those of a table with a mistake, so that time.table has none of its own.
  Curve& curve = spec.parameters.tables[table.get<std::string>("name")] = {{1, 0}};
  table.attempt([&] {
    if (table.has("file") == table.has("points"))
      throw InputError(
          {table.where(), "needs either points or a file", R"(Give points = [[0, 0], [1, 5]] or file = "NAME.csv")"});
    const Location where = table.where(table.has("file") ? "file" : "points");
    if (table.has("file")) {
      const FileSpec& file = spec.table_files.emplace_back(table.file(source));
      table.default_to("points", read_table(read_file(file.existing()), file.name, chosen_columns(table)));
    } else {
      table.forbid("columns", "belongs to a file");
    }
    const Curve rows = scaled_rows(table);
    for (const char* used : {"file", "columns", "scale", "argument_scale", "points"}) table.erase(used);
    table.default_to("points", rows);
    const auto fall = std::ranges::adjacent_find(rows, std::greater(), [](const auto& row) { return row[0]; });
    if (fall != rows.end())
      throw InputError({where, fmt::format("the argument falls from {:g} to {:g}", fall[0][0], fall[1][0]),
                        "Sort the rows by their first column"});
    curve = rows;
  });
}

TimeSpec read_time(const Table& table, Case& spec) {
  choose_steps(table, spec);
  TimeSpec time{.where = table.where(choose_form(table)),
                .end = table.get<double>("end"),
                .step = table.formula("step"),
                .adaptive = table.get<bool>("adaptive"),
                .tolerance = table.get<double>("tolerance"),
                .alpha = table.get<double>("alpha")};
  // v is found after u, once in a step. So a crack, which is slower than this wave, must not get far in one.
  if (spec.model.is_explicit && spec.model.fracture != Fracture::none && fastest_wave(spec) > 0 &&
      spec.model.length.value > 0)
    time.longest_step = spec.model.length.value / (4 * fastest_wave(spec));
  if (table.has("stop")) time.stop = read_stop(table.table("stop"), spec.boundaries);
  if (!table.has("stages") && !table.has("times") && !table.has("table")) {
    table.require("end", "the last time");
    if (!time.step) time.stages = {{time.end, table.get<int>("steps")}};
    return time;
  }
  table.attempt([&] {
    time.stages = read_stages(table, spec.parameters);
    if (time.stages.empty() ||
        std::ranges::adjacent_find(time.stages, std::greater_equal(), &TimeStage::end) != time.stages.end())
      throw InputError({time.where, "the times do not rise from 0", "Give at least one, and each later than the last"});
    if (!table.has("end")) time.end = time.stages.back().end;
  });
  return time;
}

}  // namespace amrc
