#include "input/case.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <fstream>
#include <numbers>
#include <regex>
#include <set>
#include <sstream>

#include "input/resolve.hpp"

namespace amrc {
namespace {

/// A table of the resolved tree, with what is needed to point at its keys.
class Table {
 public:
  Table(Json& tree, std::string place, const Document& document, Mistakes& mistakes)
      : tree_(&tree), place_(std::move(place)), document_(&document), mistakes_(&mistakes) {}

  [[nodiscard]] bool has(const char* name) const { return tree_->contains(name); }
  [[nodiscard]] Location where() const { return document_->locate(place_); }
  [[nodiscard]] Location where(const char* name) const { return document_->locate(child_key(place_, name)); }

  template <class T>
  [[nodiscard]] T get(const char* name) const {
    return tree_->value(name, T{});
  }
  template <class T>
  [[nodiscard]] Located<T> located(const char* name) const {
    return {get<T>(name), where(name)};
  }

  /// The enumerators are in the order of the key's choices.
  template <class Enum>
  [[nodiscard]] Enum choice(const char* name) const {
    const std::vector<std::string>& choices = find_key(child_key(place_, name))->choices;
    return static_cast<Enum>(std::ranges::find(choices, get<std::string>(name)) - choices.begin());
  }

  [[nodiscard]] std::vector<Formula> formulas(const char* name) const {
    std::vector<Formula> list;
    if (has(name))  // iterating over a single value visits it once
      for (const Json& value : tree_->at(name))
        list.push_back({value.is_string() ? value.get<std::string>() : value.dump(), where(name)});
    return list;
  }
  [[nodiscard]] std::optional<Formula> formula(const char* name) const {
    return has(name) ? std::optional(formulas(name).front()) : std::nullopt;
  }

  [[nodiscard]] Table table(const char* name) const {
    return {tree_->at(name), child_key(place_, name), *document_, *mistakes_};
  }
  [[nodiscard]] std::vector<Table> tables(const char* name) const {
    std::vector<Table> list;
    if (has(name))
      for (Json& entry : tree_->at(name))
        list.emplace_back(entry, child_key(child_key(place_, name), list.size()), *document_, *mistakes_);
    return list;
  }

  /// For the defaults that depend on other keys.
  void default_to(const char* name, Json value) const { tree_->emplace(name, std::move(value)); }

  void complain(Location location, std::string problem, std::string remedy) const {
    mistakes_->add({std::move(location), std::move(problem), std::move(remedy)});
  }
  void require(const char* name, std::string_view reason) const {
    if (!has(name)) complain(where(name), "missing", fmt::format("Add it: {}", reason));
  }

 private:
  Json* tree_;
  std::string place_;
  const Document* document_;
  Mistakes* mistakes_;
};

ModelSpec read_model(const Table& table) {
  ModelSpec model{.plane = {std::nullopt, table.where("plane")},
                  .fracture = table.choice<Fracture>("fracture"),
                  .length = table.located<double>("length"),
                  .residual_stiffness = table.get<double>("residual_stiffness")};
  if (table.has("plane")) model.plane.value = table.choice<Plane>("plane");
  if (model.fracture != Fracture::none) table.require("length", "fracture needs the regularisation length");
  return model;
}

ShapeSpec read_shape(const Table& table, const ModelSpec& model) {
  if (table.has("file") == table.has("shape")) {
    table.complain(table.where(), "needs either a file or a shape", R"(Give file = "NAME.msh" or shape = "rectangle")");
    return {};
  }
  if (table.has("file")) {
    if (table.get<std::string>("file").empty()) table.complain(table.where("file"), "is empty", "Name a mesh file");
    for (const char* name : {"from", "to", "size", "notches", "radius", "angle"})
      if (table.has(name)) table.complain(table.where(name), "belongs to a built-in shape", "Remove it, or the file");
    return {};
  }
  table.require("from", "the shape starts there");
  table.require("to", "the shape ends there");
  if (model.length.value > 0) table.default_to("size", model.length.value);
  if (model.fracture == Fracture::none) table.require("size", "there is no model.length to take it from");
  const auto kind = table.choice<ShapeKind>("shape");
  if (kind == ShapeKind::cylinder) {
    table.require("radius", "a cylinder needs it");
    table.default_to("angle", 360);
  }
  for (const char* name : kind == ShapeKind::cylinder ? std::vector{"notches"} : std::vector{"radius", "angle"})
    if (table.has(name)) table.complain(table.where(name), "does not apply to this shape", "Remove it");
  ShapeSpec shape{.kind = kind,
                  .from = table.located<std::vector<double>>("from"),
                  .to = table.located<std::vector<double>>("to"),
                  .size = table.formula("size").value_or(Formula()),
                  .radius = table.get<double>("radius"),
                  .angle = table.get<double>("angle")};
  for (const Table& notch : table.tables("notches"))
    shape.notches.push_back({notch.located<std::vector<double>>("from"), notch.located<std::vector<double>>("to"),
                             notch.get<double>("mouth")});
  return shape;
}

Selector read_selector(const Table& table, const char* groups) {
  Selector selector{.groups = table.located<std::vector<std::string>>(groups), .condition = table.formula("where")};
  if (table.has("at")) selector.point = table.located<std::vector<double>>("at");
  return selector;
}

/// Any second strength fixes the Drucker-Prager cone. Its apex, the hydrostatic strength, must lie in tension.
double read_hydrostatic_strength(const Table& table, double tensile) {
  constexpr double root3 = std::numbers::sqrt3;
  struct Second {
    const char* name;
    double least;
    double (*to_hydrostatic)(double tensile, double given);
  };
  std::vector<Second> given = {
      {"compressive_strength", tensile, [](double t, double c) { return 2 * t * c / (3 * (c - t)); }},
      {"shear_strength", tensile / root3, [](double t, double s) { return s * t / (3 * s - root3 * t); }},
      {"hydrostatic_strength", tensile / 3, [](double /*t*/, double h) { return h; }}};
  std::erase_if(given, [&](const Second& second) { return !table.has(second.name); });
  if (given.size() != 1) {
    table.complain(given.empty() ? table.where("compressive_strength") : table.where(given[1].name),
                   given.empty() ? "missing" : fmt::format("contradicts {}", given[0].name),
                   "Give exactly one of compressive_strength, shear_strength and hydrostatic_strength");
    return 0;
  }
  const auto strength = table.get<double>(given[0].name);
  if (strength > given[0].least) return given[0].to_hydrostatic(tensile, strength);
  table.complain(table.where(given[0].name),
                 fmt::format("{:g} forms no strength surface with tensile_strength = {:g}", strength, tensile),
                 fmt::format("Give a value above {:g}", given[0].least));
  return 0;
}

MaterialSpec read_material(const Table& table, const ModelSpec& model) {
  const Fracture fracture = model.fracture;
  MaterialSpec material{.where = table.where(),
                        .selector = read_selector(table, "region"),
                        .young = table.get<double>("young"),
                        .poisson = table.get<double>("poisson"),
                        .toughness = table.get<double>("toughness")};
  if (fracture != Fracture::none) table.require("toughness", "fracture needs Gc");
  if (fracture == Fracture::drucker_prager) {
    table.require("tensile_strength", R"(the strength surface needs it, unlike model.fracture = "at1")");
    std::vector<double> factors = {1};
    if (table.has("random_strength")) {
      const Table random = table.table("random_strength");
      random.default_to("size", 5 * model.length.value);
      factors = {1 - random.get<double>("spread"), 1, 1 + random.get<double>("spread")};
      material.grain_size = random.get<double>("size");
      material.seed = random.get<int>("seed");
    }
    material.strengths.clear();
    for (const double factor : factors) {
      const double tensile = factor * table.get<double>("tensile_strength");
      material.strengths.push_back({tensile, read_hydrostatic_strength(table, tensile)});
      if (material.strengths.back().hydrostatic == 0) break;  // one complaint is enough
    }
  }
  return material;
}

BoundarySpec read_boundary(const Table& table) {
  BoundarySpec boundary{.where = table.where(),
                        .name = table.get<std::string>("name"),
                        .selector = read_selector(table, "on"),
                        .displacement = {table.formula("ux"), table.formula("uy"), table.formula("uz")},
                        .traction = table.formulas("traction"),
                        .pressure = table.formula("pressure"),
                        .force = table.formulas("force"),
                        .phase_field = table.formula("v")};
  if (boundary.selector.selects_all())
    table.complain(table.where(), "has no place", "Add on = GROUP, where = EXPRESSION or at = POINT");
  if (table.has("at") && (table.has("on") || table.has("where")))
    table.complain(table.where("at"), "cannot be combined with on or where", "Keep one of them");
  const std::array conditions = {"ux", "uy", "uz", "traction", "pressure", "force", "v"};
  if (std::ranges::none_of(conditions, [&](const char* name) { return table.has(name); }))
    table.complain(table.where(), "sets nothing", fmt::format("Add one of: {}", fmt::join(conditions, ", ")));
  for (const char* name : {"traction", "pressure"})
    if (table.has(name) && table.has("at"))
      table.complain(table.where(name), "needs an area, and a point has none", "Use force, or choose by on or where");
  if (table.has("force") && !table.has("at"))
    table.complain(table.where("force"), "acts on one point", "Choose it with at, or spread the load with traction");
  return boundary;
}

AdaptSpec read_adapt(const Table& table, const ModelSpec& model) {
  if (model.length.value > 0) table.default_to("h_min", model.length.value / 4);
  AdaptSpec adapt{.mode = table.choice<AdaptMode>("mode"),
                  .theta = table.get<double>("theta"),
                  .radius = table.located<double>("radius"),
                  .h_min = table.located<double>("h_min")};
  if (model.fracture == Fracture::none) {
    if (adapt.mode == AdaptMode::uniform) table.require("h_min", "there is no model.length to take it from");
    if (adapt.mode != AdaptMode::uniform) adapt.mode = AdaptMode::off;  // nothing is ever flagged
  }
  return adapt;
}

/// A job may tune its solver, but not use PETSc to reach the files or the network of the machine that it runs on.
std::string read_petsc_options(const Table& table) {
  auto options = table.get<std::string>("petsc_options");
  const std::regex tuning(
      "-(ksp|pc|mg|mat_mumps)_(?!.*(view|file|dir|prefix|draw|saws|python|dump|plot|icntl_22))[a-z0-9_]+",
      std::regex::icase);
  const std::regex prints(".*(monitor|converged_r).*", std::regex::icase);
  const std::regex value("-?[0-9.][0-9.,e+-]*|(?!python)[a-z][a-z0-9_+-]*(/jacobi)?", std::regex::icase);
  std::istringstream words(options);
  bool takes_value = false;
  for (std::string word; words >> word;) {
    const bool is_option = word.size() < 100 && std::regex_match(word, tuning);
    const bool is_value = takes_value && word.size() < 100 && std::regex_match(word, value);
    if (!is_option && !is_value) {
      table.complain(table.where("petsc_options"), fmt::format("\"{}\" is not allowed here", word),
                     "Give options of the solver with plain values, such as -ksp_rtol 1e-6");
      break;
    }
    takes_value = is_option && !std::regex_match(word, prints);
  }
  return options;
}

FileSpec read_file_name(const Table& table, const CaseSource& source) {
  FileSpec file{table.get<std::string>("file"), table.where("file")};
  if (source.locate && !file.name.empty()) file.path = source.locate(file.name);
  return file;
}

Case read_case(const Table& root, const CaseSource& source) {
  Case spec{.name = root.get<std::string>("name"), .parameters = root.get<Parameters>("parameters")};
  spec.model = read_model(root.table("model"));
  const Table mesh = root.table("mesh");
  spec.mesh = {read_file_name(mesh, source), mesh.located<double>("scale"), mesh.located<bool>("fit")};
  spec.shape = read_shape(mesh, spec.model);
  int fillers = 0;
  for (const Table& table : root.tables("material")) {
    spec.materials.push_back(read_material(table, spec.model));
    if (spec.materials.back().selector.selects_all() && ++fillers > 1)
      table.complain(table.where(), "is the second material without a place", "Add region or where to one of them");
  }
  std::set<std::string> names;
  for (const Table& table : root.tables("boundary")) {
    spec.boundaries.push_back(read_boundary(table));
    if (const std::string& name = spec.boundaries.back().name; !name.empty() && !names.insert(name).second)
      table.complain(table.where("name"), fmt::format("\"{}\" is taken", name), "Give each boundary its own name");
  }
  const Table time = root.table("time");
  spec.time = {time.get<double>("end"), time.get<int>("steps"), time.get<bool>("adaptive"),
               time.get<double>("tolerance")};
  spec.adapt = read_adapt(root.table("adapt"), spec.model);
  const Table solver = root.table("solver");
  spec.solver = {solver.choice<Acceleration>("acceleration"),
                 solver.get<bool>("condense"),
                 solver.get<double>("tolerance"),
                 solver.get<int>("max_iterations"),
                 solver.choice<LinearMethod>("linear"),
                 read_petsc_options(solver)};
  const Table output = root.table("output");
  spec.output = {output.get<int>("every"), output.located<bool>("j_integral"),
                 output.located<std::vector<double>>("j_direction")};
  return spec;
}

/// A parameter that an override adds and that nothing uses is a misspelling, which would silently change nothing.
void require_new_parameters_used(const Json& written, const Document& overridden) {
  const Json known = written.value("parameters", Json::object());
  const std::string text = overridden.tree().dump();
  std::vector<std::string> names;
  for (const auto& item : known.items()) names.push_back(item.key());
  const Json all = overridden.tree().value("parameters", Json::object());
  for (const auto& item : all.items()) {
    const std::regex mention("\\b" + item.key() + "\\b(?!\":)");
    if (!known.contains(item.key()) && !std::regex_search(text, mention))
      throw InputError({overridden.locate("parameters." + item.key()), "the case neither has nor uses this parameter",
                        names.empty() ? "Set a key of the case instead" : suggest(item.key(), names)});
  }
}

}  // namespace

Case parse_case(const CaseSource& source) {
  Document document(source.file_name, source.text);
  const Json written = document.tree();
  for (const Setting& setting : source.overrides) document.apply(setting);
  Json tree = resolve(document);
  require_new_parameters_used(written, document);
  tree.emplace("name", std::filesystem::path(source.file_name).stem().string());
  Mistakes mistakes;
  Case spec = read_case({tree, "", document, mistakes}, source);
  mistakes.throw_if_any();
  spec.resolved_json = tree.dump();
  return spec;
}

const std::filesystem::path& FileSpec::existing() const {
  if (std::error_code ignored; std::filesystem::is_regular_file(path, ignored) && std::ifstream(path)) return path;
  throw InputError(
      {where, fmt::format("there is no readable file \"{}\"", name), "Give its path from the case file's folder"});
}

Steering parse_steering(const Setting& setting) {
  std::vector<std::string> names;
  for (const Key& key : all_keys()) {
    if (!key.steerable) continue;
    if (setting.key == key.path || setting.key == key.name())
      return {std::string(key.path), resolve_value(key, parse_value(setting.value), {.key = setting.key}, {})};
    names.emplace_back(key.name());
  }
  throw InputError(
      {.where = {.key = setting.key}, .problem = "cannot be steered", .remedy = suggest(setting.key, names)});
}

}  // namespace amrc
