#include <fmt/format.h>

#include "input/case_tables.hpp"
#include "input/mesh_files.hpp"

namespace amrc {
namespace {

constexpr std::array shape_keys = {"from", "to", "notches", "holes", "radius", "angle", "centre", "points", "depth"};

struct ShapeKeys {
  std::vector<std::string_view> required;
  std::vector<std::string_view> optional;
};

ShapeKeys keys_of(ShapeKind kind) {
  switch (kind) {
    case ShapeKind::cylinder: return {{"from", "to", "radius"}, {"angle"}};
    case ShapeKind::disc: return {{"radius"}, {"centre", "depth", "notches", "holes"}};
    case ShapeKind::polygon: return {{"points"}, {"depth", "notches", "holes"}};
    default: return {{"from", "to"}, {"notches", "holes"}};
  }
}

ShapeSpec read_file_keys(const Table& table) {
  if (table.get<std::string>("file").empty()) table.complain(table.where("file"), "is empty", "Name a mesh file");
  for (const char* name : shape_keys) table.forbid(name, "belongs to a built-in shape", "Remove it, or the file");
  if (!is_geometry(table.get<std::string>("file"))) {
    table.forbid("size", "belongs to a built-in shape or a geometry", "Remove it, or the file");
    table.forbid("join", "belongs to a geometry", "Remove it, and merge the nodes where the mesh was made");
  }
  return {.size = table.formula("size").value_or(Formula())};
}

NotchSpec read_notch(const Table& table) {
  NotchSpec notch{table.located<std::vector<double>>("from"), table.located<std::vector<double>>("to"),
                  table.get<double>("mouth")};
  if (table.has("taper")) notch.taper = table.located<double>("taper");
  if (notch.mouth == 0) table.forbid("taper", "a slit has no width to taper", "Give the width as mouth");
  return notch;
}

}  // namespace

ShapeSpec read_shape(const Table& table, const ModelSpec& model) {
  if (table.has("file") == table.has("shape")) {
    table.complain(table.where(), "needs either a file or a shape", R"(Give file = "NAME.msh" or shape = "rectangle")");
    return {};
  }
  if (table.has("file")) return read_file_keys(table);
  table.forbid("join", "belongs to a geometry");
  using enum ShapeKind;
  const auto kind = table.choice<ShapeKind>(
      "shape", {{"rectangle", rectangle}, {"box", box}, {"cylinder", cylinder}, {"disc", disc}, {"polygon", polygon}});
  const ShapeKeys keys = keys_of(kind);
  for (const char* name : shape_keys) {
    if (std::ranges::count(keys.required, name) > 0)
      table.require(name, fmt::format("a {} needs it", table.get<std::string>("shape")));
    else if (std::ranges::count(keys.optional, name) == 0)
      table.forbid(name, "does not apply to this shape");
  }
  if (model.length.value > 0) table.default_to("size", model.length.value / table.get<double>("scale"));
  if (model.fracture == Fracture::none) table.require("size", "there is no model.length to take it from");
  if (kind == cylinder) table.default_to("angle", 360);
  if (kind == disc) table.default_to("centre", {0, 0});
  ShapeSpec shape{.kind = kind,
                  .from = table.located<std::vector<double>>("from"),
                  .to = table.located<std::vector<double>>("to"),
                  .size = table.formula("size").value_or(Formula()),
                  .radius = table.get<double>("radius"),
                  .angle = table.get<double>("angle"),
                  .centre = table.located<std::vector<double>>("centre"),
                  .points = table.located<std::vector<std::vector<double>>>("points"),
                  .depth = table.get<double>("depth")};
  for (const Table& notch : table.tables("notches")) shape.notches.push_back(read_notch(notch));
  for (const Table& hole : table.tables("holes")) {
    hole.default_to("name", fmt::format("hole_{}", shape.holes.size() + 1));
    shape.holes.push_back(
        {hole.located<std::string>("name"), hole.located<std::vector<double>>("centre"), hole.get<double>("radius")});
  }
  return shape;
}

}  // namespace amrc
