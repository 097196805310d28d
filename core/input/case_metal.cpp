#include <algorithm>
#include <memory>

#include "input/case_tables.hpp"
#include "input/metal_spec.hpp"

namespace amrc {

void read_plasticity(const Table& root, ModelSpec& model) {
  const std::vector<Table> materials = root.tables("material");
  const auto metal = std::ranges::find_if(materials, [](const Table& each) { return each.has("yield_stress"); });
  model.plastic = metal != materials.end();
  if (!model.plastic) return;

  const Table table = root.table("model");
  const auto refuse = [&](bool is_asked, const char* what, const char* remedy) {
    if (is_asked)
      metal->complain(metal->where("yield_stress"), fmt::format("plasticity does not go with {}", what), remedy);
  };
  refuse(model.dynamic, "dynamics", R"(Set model.analysis = "static")");
  refuse(root.has("fatigue"), "the model of fatigue", "Remove [fatigue]. Cyclic plastic work drives damage as it is");
  refuse(table.get<bool>("closure") || table.get<std::string>("split") != "none", "closure or a split", "Remove that");
  refuse(model.fracture != Fracture::none && model.fracture != Fracture::at1 &&
             model.fracture != Fracture::strength_surface,
         "this model of fracture", R"(Set model.fracture = "at1")");

  refuse(root.has("control") && root.table("control").has("dissipation"), "control by dissipation",
         "Control a gauge instead");
  refuse(std::ranges::any_of(root.tables("crack"),
                             [](const Table& each) { return each.has("pressure") || each.has("volume"); }),
         "a fluid in a crack", "Load the faces of a notch instead");

  refuse(root.has("interface"), "an interface", "Make it a region with a material of its own");

  if (model.fracture == Fracture::strength_surface)
    table.require("length",
                  "a metal's ductility depends on it, so it cannot be chosen. Or set model.fracture = \"none\"");

  // Plastic flow keeps the volume. Only a sheet, which can thin, leaves the linear element free to do so.
  const bool is_sheet = table.get<std::string>("plane") == "stress";
  if (!model.dynamic) table.default_to("element", is_sheet ? "lagrange" : "crouzeix-raviart");
  table.default_to("irreversibility", "full");
}

std::shared_ptr<const MetalSpec> read_metal(const Table& table, const Case& spec) {
  if (!table.has("yield_stress")) {
    for (const char* name : {"kinematic_hardening", "damage_threshold", "triaxiality_weight"})
      table.forbid(name, "belongs to a material that yields", "Add yield_stress, or remove it");
    return nullptr;
  }
  for (const char* name : {"orthotropic", "axial_toughness_ratio", "axial_strength_ratio", "axial_shear_ratio"})
    table.forbid(name, "a material that yields is isotropic");
  for (const char* name : {"exponent", "terms"}) table.forbid(name, "belongs to rubber, which has no yield_stress");
  for (const char* name : {"tensile_strength", "compressive_strength", "shear_strength", "hydrostatic_strength",
                           "random_strength", "delta", "surface", "criterion"})
    table.forbid(name, "a material that yields breaks by its plastic work, and has no strength surface",
                 "Remove it, and give damage_threshold");

  std::shared_ptr<MetalSpec> metal;
  table.attempt([&] {
    metal = std::make_shared<MetalSpec>(MetalSpec{{*table.formula("yield_stress"), spec.parameters},
                                                  table.get<double>("kinematic_hardening"),
                                                  table.get<double>("damage_threshold")});
    if (table.has("triaxiality_weight")) metal->weight = {*table.formula("triaxiality_weight"), spec.parameters};
  });
  return metal;
}

}  // namespace amrc
