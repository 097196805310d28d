#include "input/case.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <fstream>
#include <regex>
#include <set>
#include <sstream>

#include "input/case_tables.hpp"
#include "input/coarse_start.hpp"
#include "input/mesh_files.hpp"
#include "input/text.hpp"

namespace amrc {
namespace {

AdaptSpec read_adapt(const Table& table, const Case& spec) {
  const ModelSpec& model = spec.model;
  double narrowest = 1;
  for (const MaterialSpec& material : spec.materials) narrowest = std::min(narrowest, narrowest_crack(material, model));
  if (model.length.value > 0) table.default_to("h_min", narrowest * model.length.value / 4);
  table.default_to("taper", !model.plane.value && !table.has("radius"));
  constexpr int usual_radius = 3;
  table.default_to("radius", usual_radius);
  using enum AdaptMode;
  AdaptSpec adapt{
      .mode = table.choice<AdaptMode>("mode", {{"amrc", amrc}, {"amr", amr}, {"uniform", uniform}, {"off", off}}),
      .theta = table.get<double>("theta"),
      .radius = table.located<double>("radius"),
      .h_min = table.located<double>("h_min"),
      .tapered = table.get<bool>("taper"),
      .graded = table.get<bool>("graded"),
      .accuracy = table.located<double>("accuracy")};
  if (adapt.mode == off) adapt.accuracy.value = 0;
  // Without a phase field, a crack is as wide as the cells that it cuts, and they must stay.
  const bool refines =
      adapt.accuracy.value > 0 && adapt.follows_cracks() && (model.fracture != Fracture::none || spec.cracks.empty());
  adapt.refines_elastic_field = refines && !model.dynamic && !model.finite_strain;
  adapt.refines_plastic_zone = refines && model.plastic;
  if (model.fracture == Fracture::none) {
    if (adapt.mode == AdaptMode::uniform) table.require("h_min", "there is no model.length to take it from");
    if (adapt.mode != AdaptMode::uniform) adapt.mode = AdaptMode::off;  // nothing is ever flagged
  }
  return adapt;
}

/// Lagrange's linear element is too stiff where the volume can hardly change.
void prevent_locking(const Table& table, Case& spec) {
  constexpr double locks_above = 0.45;  // up to this Poisson's ratio, refinement makes up for it
  ModelSpec& model = spec.model;
  if (table.has("element") || spec.adapt.accuracy.value == 0 || model.plane.value == Plane::stress || model.dynamic ||
      model.unilateral() ||
      std::ranges::none_of(spec.materials, [](const MaterialSpec& each) { return each.poisson > locks_above; }))
    return;
  table.default_to("element", "crouzeix-raviart");
  model.element = Element::crouzeix_raviart;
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

SolverSpec read_solver(const Table& table) {
  using enum LinearMethod;
  return {table.choice<Acceleration>(
              "acceleration",
              {{"krylov", Acceleration::krylov}, {"anderson", Acceleration::anderson}, {"none", Acceleration::none}}),
          table.get<bool>("condense"),
          table.get<double>("tolerance"),
          table.get<int>("max_iterations"),
          table.choice<LinearMethod>("linear", {{"auto", automatic},
                                                {"direct", direct},
                                                {"mumps", mumps},
                                                {"gamg", gamg},
                                                {"boomeramg", boomeramg},
                                                {"multigrid", multigrid}}),
          read_petsc_options(table)};
}

/// Appends an entry whose name, if it has one, must be new.
template <class Entry>
void add_named(const Table& table, std::string_view kind, Entry entry, std::vector<Entry>& all) {
  if (!entry.name.empty() && std::ranges::count(all, entry.name, &Entry::name) > 0)
    table.complain(table.where("name"), fmt::format("\"{}\" is taken", entry.name),
                   fmt::format("Give each {} its own name", kind), Mistake::Nature::self_contained);
  all.push_back(std::move(entry));
}

std::vector<ProbeSpec> read_instruments(const Table& root, const char* kind, ProbeSpec (*read)(const Table&)) {
  std::vector<ProbeSpec> all;
  std::set<std::string> names;
  for (const Table& table : root.tables(kind))
    if (const std::string& name = all.emplace_back(read(table)).name; !names.insert(lower_case(name)).second)
      table.complain(table.where("name"), fmt::format("\"{}\" is taken", name),
                     fmt::format("Give each {} its own name", kind), Mistake::Nature::self_contained);
  return all;
}

Case read_case(const Table& root, const CaseSource& source) {
  Case spec{.name = root.get<std::string>("name"),
            .parameters = {root.get<std::map<std::string, double>>("parameters")}};
  for (const Table& table : root.tables("table")) read_curve(table, source, spec);
  spec.model = read_model(root);
  spec.initial = read_initial(root.table("initial"), spec.model);
  const Table mesh = root.table("mesh");
  spec.mesh = {mesh.file(source), mesh.located<double>("scale"), mesh.located<bool>("fit")};
  spec.shape = read_shape(mesh, spec.model);
  for (const Table& table : root.tables("field")) {
    const FieldSource& field = spec.fields.emplace_back(read_field(table, source));
    spec.parameters.fields[field.name] = nullptr;
    if (field.picture.name.empty()) spec.mesh.file.arrays.push_back(field.array.value);
  }
  int fillers = 0;
  for (const Table& table : root.tables("material")) {
    spec.materials.push_back(read_material(table, spec.model));
    read_criterion(table, spec.parameters, spec.materials.back());
    spec.materials.back().metal = read_metal(table, spec);
    if (spec.materials.back().selector.selects_all() && ++fillers > 1)
      table.complain(table.where(), "is the second material without a place", "Add region or where to one of them");
  }
  for (const Table& table : root.tables("interface")) spec.interfaces.push_back(read_interface(table, spec.model));
  for (const Table& table : root.tables("boundary"))
    add_named(table, "boundary", read_boundary(table, spec.model), spec.boundaries);
  for (const Table& table : root.tables("tool"))
    add_named(table, "boundary and tool", read_tool(table, spec.model), spec.boundaries);
  for (const Table& table : root.tables("crack")) add_named(table, "crack", read_crack(table, spec.model), spec.cracks);
  if (spec.boundaries.empty() && !spec.model.dynamic && !spec.has_fluid())
    root.complain(root.where("boundary"), "missing", "Add it: a static case needs supports",
                  Mistake::Nature::missing_key);

  spec.probes = read_instruments(root, "probe", read_probe);
  spec.gauges = read_instruments(root, "gauge", read_gauge);

  if (root.has("control")) spec.control = read_control(root.table("control"), spec);
  spec.time = read_time(root.table("time"), spec);
  spec.adapt = read_adapt(root.table("adapt"), spec);
  prevent_locking(root.table("model"), spec);
  spec.solver = read_solver(root.table("solver"));
  const Table output = root.table("output");
  spec.output = {output.get<int>("every"), output.located<bool>("j_integral"),
                 output.located<std::vector<double>>("j_direction"), output.get<bool>("stress")};
  if (spec.output.j_integral.value && (spec.model.dynamic || spec.model.heat || spec.model.axisymmetric()))
    output.complain(spec.output.j_integral.where, "with inertia, heat or axisymmetry, J depends on its path",
                    "Remove it");
  if (spec.output.j_integral.value && (spec.has_body_forces() || spec.has_fluid()))
    output.complain(spec.output.j_integral.where, "with a body force or a fluid, J depends on its path", "Remove it");
  return spec;
}

/// A parameter that an override adds and that nothing uses is a misspelling, which would silently change nothing.
void require_new_parameters_used(const Json& written, const Document& overridden) {
  const Json known = written.value("parameters", Json::object());
  const std::string text = overridden.tree().dump();
  std::vector<std::string> names;
  for (const auto& item : known.items()) names.push_back(item.key());
  const Json all = overridden.tree().value("parameters", Json::object());
  const std::set<std::string> own(names.begin(), names.end());
  for (const auto& item : all.items()) {
    if (!own.contains(item.key()) && !std::regex_search(text, std::regex("\\b" + item.key() + "\\b(?!\":)")))
      throw InputError({overridden.locate("parameters." + item.key()), "the case neither has nor uses this parameter",
                        names.empty() ? "Set a key of the case instead" : suggest(item.key(), names)});
  }
}

/// A key that is misspelt or has a bad value is left out, and so seems to be missing as well.
bool follows_from(const Mistake& mistake, const Mistake& cause) {
  const std::string table = cause.where.table();
  const bool same_table = mistake.where.table() == table;
  if (mistake.where.key == cause.where.key || mistake.where.key == table) return true;
  if (same_table) return mistake.nature == Mistake::Nature::missing_key || table == "time";
  const bool sets_equations = table == "model" || table == "initial";
  return (sets_equations && mistake.nature != Mistake::Nature::self_contained) ||
         mistake.where.key == table.substr(0, table.find_first_of(".[")) ||
         (table.starts_with("time.") && mistake.where.table() == "time");
}

}  // namespace

bool Case::has_body_forces() const {
  return !model.gravity.empty() ||
         std::ranges::any_of(materials, [](const MaterialSpec& each) { return !each.body_force.empty(); });
}

bool Case::has_laws_in_expressions() const {
  return model.plastic ||
         std::ranges::any_of(materials, [](const MaterialSpec& material) { return material.criterion != nullptr; });
}

bool Case::has_fluid() const {
  return std::ranges::any_of(cracks, [](const CrackSpec& each) { return each.pressure || each.volume; });
}

Case parse_case(const CaseSource& source, Mistakes& mistakes) {
  Document document(source.file_name, source.text);
  const Json written = document.tree();
  for (const Setting& setting : source.overrides) document.apply(setting);
  Json tree = resolve(document, mistakes);
  for (const char* needed : {"mesh", "model", "material"})
    if (!tree.contains(needed)) mistakes.throw_if_any();
  const std::vector<Mistake> of_keys = mistakes.found();
  mistakes.collect([&] { require_new_parameters_used(written, document); });
  tree.emplace("name", std::filesystem::path(source.file_name).stem().string());
  Mistakes further;
  Case spec = read_case({tree, "", document, further}, source);
  for (const Mistake& mistake : further.found())
    if (std::ranges::none_of(of_keys, [&](const Mistake& cause) { return follows_from(mistake, cause); }))
      mistakes.add(mistake);
  const auto is_given = [&](const char* key) { return document.tree().contains(Json::json_pointer(key)); };
  spec.mesh.may_start_coarse = (spec.mesh.file.name.empty() || is_geometry(spec.mesh.file.name)) &&
                               !is_given("/mesh/size") && !is_given("/mesh/fit") && allows_coarse_start(spec);
  spec.resolved_json = tree.dump();
  return spec;
}

Case parse_case(const CaseSource& source) {
  Mistakes mistakes;
  Case spec = parse_case(source, mistakes);
  mistakes.throw_if_any();
  return spec;
}

FileSpec FileSpec::beside(const std::string& reference) const {
  FileSpec other = *this;
  other.name = (std::filesystem::path(name).parent_path() / replace_all(reference, "\\", "/")).string();
  other.path = locate ? locate(other.name) : std::filesystem::path();
  return other;
}

bool FileSpec::exists() const {
  std::error_code ignored;
  return std::filesystem::is_regular_file(path, ignored) && std::ifstream(path);
}

const std::filesystem::path& FileSpec::existing() const {
  if (exists()) return path;
  throw InputError(
      {where, fmt::format("there is no readable file \"{}\"", name), "Give its path from the case file's folder"});
}

Steering parse_steering(const Setting& setting) {
  std::vector<std::string> names;
  for (const Key& key : all_keys()) {
    if (!key.steerable) continue;
    if (setting.key == key.path || setting.key == key.name()) {
      Key constant = key;
      if (key.kind == Kind::schedule) constant.kind = Kind::number;
      return {std::string(key.path), resolve_value(constant, parse_value(setting.value), {.key = setting.key}, {})};
    }
    names.emplace_back(key.name());
  }
  throw InputError(
      {.where = {.key = setting.key}, .problem = "cannot be steered", .remedy = suggest(setting.key, names)});
}

}  // namespace amrc
