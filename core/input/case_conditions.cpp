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
                        .heat_flux = table.formula("heat_flux")};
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
  const std::array conditions = {"ux", "uy",          "uz",        "traction",   "pressure", "force",
                                 "v",  "temperature", "heat_flux", "convection", "protect"};
  if (std::ranges::none_of(conditions, [&](const char* name) { return table.has(name); }))
    table.complain(table.where(), "sets nothing", fmt::format("Add one of: {}", fmt::join(conditions, ", ")));
  for (const char* name : {"traction", "pressure", "heat_flux", "convection"})
    if (table.has("at"))
      table.forbid(name, "needs an area, and a point has none", "Use force, or choose by on or where");
  if (table.has("force") && !table.has("at"))
    table.complain(table.where("force"), "acts on one point", "Choose it with at, or spread the load with traction");
  return boundary;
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

CrackSpec read_crack(const Table& table) {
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
