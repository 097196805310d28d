#include "input/case_tables.hpp"

namespace amrc {
namespace {

/// A name that goes into those of files and columns.
std::string read_plain_name(const Table& table, std::string_view owner) {
  auto name = table.get<std::string>("name");
  const auto is_plain = [](unsigned char letter) {
    return std::isalnum(letter) != 0 || letter == '_' || letter == '-';
  };
  if (name.empty() || name.size() > 64 || !std::ranges::all_of(name, is_plain))
    table.complain(table.where("name"), fmt::format("this cannot be a {}'s name", owner),
                   "Use up to 64 letters, digits, _ and -");
  return name;
}

constexpr std::array rotation_keys = {"rotation_x", "rotation_y", "rotation_z"};

std::optional<RigidSpec> read_rigid(const Table& table) {
  if (!table.get<bool>("rigid")) {
    for (const char* name : {"centre", "rotation", "rotation_x", "rotation_y", "rotation_z", "moment"})
      table.forbid(name, "belongs to a rigid boundary", "Add rigid = true, or remove it");
    if (table.has("force") && !table.has("at"))
      table.complain(table.where("force"), "acts on one point",
                     "Choose it with at, spread the load with traction, or add rigid = true");
    return std::nullopt;
  }
  for (const char* name : {"un", "traction", "pressure"})
    table.forbid(name, "does not go with rigid = true", "Give the centre's ux, uy, uz or force instead");
  table.forbid("at", "one point cannot be a rigid body", "Choose its nodes by on or where");
  RigidSpec rigid{.centre = table.located<std::vector<double>>("centre"),
                  .rotation = table.formulas("rotation"),
                  .moment = table.formulas("moment")};
  for (std::size_t axis = 0; axis < rotation_keys.size(); ++axis) {
    rigid.rotation_about[axis] = table.formula(rotation_keys[axis]);
    if (table.has("rotation")) table.forbid(rotation_keys[axis], "contradicts rotation", "Keep one of them");
  }
  return rigid;
}

CrackSpec read_outline(const Table& table) {
  if (!table.has("centre")) {
    table.require("points", "a crack needs points, or a disc's centre, normal and radius");
    for (const char* key : {"normal", "radius"}) table.forbid(key, "belongs to a disc", "Remove it, or give a centre");
    return {table.located<std::vector<std::vector<double>>>("points")};
  }
  table.forbid("points", "contradicts centre", "Keep one of them");
  for (const char* key : {"normal", "radius"}) table.require(key, "a disc needs it");
  return {{{table.get<std::vector<double>>("centre")}, table.where("centre")},
          table.located<std::vector<double>>("normal"),
          table.get<double>("radius")};
}

}  // namespace

BoundarySpec read_boundary(const Table& table, const ModelSpec& model) {
  BoundarySpec boundary{.where = table.where(),
                        .name = table.get<std::string>("name"),
                        .selector = table.selector("on"),
                        .displacement = {table.formula("ux"), table.formula("uy"), table.formula("uz")},
                        .traction = table.formulas("traction"),
                        .pressure = table.formula("pressure"),
                        .force = table.formulas("force"),
                        .phase_field = table.formula("v"),
                        .protect = table.get<double>("protect"),
                        .temperature = table.formula("temperature"),
                        .heat_flux = table.formula("heat_flux"),
                        .normal_displacement = table.formula("un"),
                        .rigid = read_rigid(table)};
  if (table.has("convection")) {
    boundary.film_coefficient = table.table("convection").formula("coefficient");
    boundary.ambient = table.table("convection").formula("ambient");
  }
  if (!model.heat)
    for (const char* name : {"temperature", "heat_flux", "convection"})
      table.forbid(name, "the case has no heat", "Turn it on with [initial] temperature = ...");
  if (boundary.selector.selects_all())
    table.complain(table.where(), "has no place", "Add on = GROUP, where = EXPRESSION or at = POINT");
  if (table.has("at") && (table.has("on") || table.has("where")))
    table.complain(table.where("at"), "cannot be combined with on or where", "Keep one of them");
  const std::array conditions = {"ux",    "uy", "uz",          "un",        "rigid",      "traction", "pressure",
                                 "force", "v",  "temperature", "heat_flux", "convection", "protect"};
  if (std::ranges::none_of(conditions, [&](const char* name) { return table.has(name); }))
    table.complain(table.where(), "sets nothing", fmt::format("Add one of: {}", fmt::join(conditions, ", ")));
  for (const char* name : {"un", "traction", "pressure", "heat_flux", "convection"})
    if (table.has("at"))
      table.forbid(name, "needs an area, and a point has none", "Use force, or choose by on or where");
  return boundary;
}

BoundarySpec read_tool(const Table& table, const ModelSpec& model) {
  using enum ToolShape;
  constexpr double protected_lengths = 4;  // so deep, the stress under a roller is about that of a point load
  const auto shape = table.choice<ToolShape>(
      "shape", {{"plane", plane}, {"circle", circle}, {"sphere", sphere}, {"cylinder", cylinder}});
  for (const auto& [key, is_needed] :
       {std::pair{"radius", shape != plane}, {"normal", shape == plane}, {"axis", shape == cylinder}})
    is_needed ? table.require(key, "this shape needs it") : table.forbid(key, "does not apply to this shape");
  return {.where = table.where(),
          .name = table.get<std::string>("name"),
          .displacement = {table.formula("ux"), table.formula("uy"), table.formula("uz")},
          .tool = ToolSpec{
              .shape = {shape, table.where("shape")},
              .centre = table.located<std::vector<double>>("centre"),
              .direction = table.located<std::vector<double>>(shape == plane ? "normal" : "axis"),
              .radius = table.get<double>("radius"),
              .protect = table.has("protect") ? table.get<double>("protect") : protected_lengths * model.length.value}};
}

ControlSpec read_control(const Table& table, const Case& spec) {
  ControlSpec control{
      .where = table.where(), .value = table.formula("value"), .dissipation = table.get<double>("dissipation")};
  if (spec.model.dynamic) table.complain(table.where(), "is for static cases", "Remove it, or model.analysis");
  if (table.has("dissipation")) {
    for (const char* key : {"gauge", "value"}) table.forbid(key, "contradicts dissipation", "Keep one of them");
    if (spec.model.fracture == Fracture::none || spec.model.fatigue)
      table.complain(table.where("dissipation"), "needs a crack that grows under a steady load",
                     "Control the case by a gauge");
    return control;
  }
  for (const char* key : {"gauge", "value"}) table.require(key, "control needs gauge and value, or dissipation");
  control.gauge =
      std::ranges::find(spec.gauges, table.get<std::string>("gauge"), &ProbeSpec::name) - spec.gauges.begin();
  if (table.has("gauge") && control.gauge == spec.gauges.size())
    table.complain(table.where("gauge"), "no gauge has this name", "Add a [[gauge]] that has it");
  return control;
}

InitialSpec read_initial(const Table& table, const ModelSpec& model) {
  if (!model.dynamic)
    table.forbid("velocity", "a static case has none", R"(Set model.analysis = "dynamic", or remove it)");
  if (!model.heat) table.forbid("stress_free_temperature", "the case has no heat", "Add initial.temperature");
  InitialSpec initial{table.formulas("velocity"), table.formula("temperature"),
                      table.formula("stress_free_temperature")};
  if (!initial.stress_free_temperature) initial.stress_free_temperature = initial.temperature;
  return initial;
}

CrackSpec read_crack(const Table& table, const ModelSpec& model) {
  CrackSpec crack = read_outline(table);
  if (table.has("name")) crack.name = read_plain_name(table, "crack");
  crack.pressure = table.formula("pressure");
  crack.volume = table.formula("volume");
  if (crack.pressure) table.forbid("volume", "contradicts pressure", "Keep one of them");
  for (const char* key : {"pressure", "volume"})
    if (model.finite_strain) table.forbid(key, "is for small strain");
  return crack;
}

ProbeSpec read_probe(const Table& table) {
  const std::string name = read_plain_name(table, "probe");
  const auto point = [&](const char* key) { return table.located<std::vector<double>>(key); };
  if (table.has("at")) {
    for (const char* key : {"from", "to", "points"}) table.forbid(key, "belongs to a line", "Remove it, or at");
    return {name, point("at"), point("at")};
  }
  for (const char* key : {"from", "to"}) table.require(key, "a probe needs at, or from and to");
  table.default_to("points", 101);
  return {name, point("from"), point("to"), table.get<int>("points")};
}

ProbeSpec read_gauge(const Table& table) {
  ProbeSpec gauge{read_plain_name(table, "gauge"), table.located<std::vector<double>>("from"),
                  table.located<std::vector<double>>("to"), 2};
  if (table.has("to") && gauge.from.value == gauge.to.value)
    table.complain(gauge.to.where, "is the same point as from", "Set the two a little apart, across the notch");
  return gauge;
}

}  // namespace amrc
