#include "input/case_tables.hpp"

namespace amrc {
namespace {

void read_crack_laws(const Table& table, ModelSpec& model) {
  model.closure = table.get<bool>("closure");
  model.exact = {table.get<std::string>("calibration") == "exact", table.where("calibration")};
  if (model.exact.value && model.fracture != Fracture::strength_surface && model.fracture != Fracture::none)
    table.complain(model.exact.where, "belongs to the strength-surface model", "Remove it, or model.fracture");
  // A cohesive crack starts at the strength, however sharp its notch.
  model.seed_tips =
      table.get<bool>("seed_tips") && model.fracture != Fracture::none && model.fracture != Fracture::cohesive;
  model.split = table.choice<Split>(
      "split",
      {{"none", Split::none}, {"volumetric-deviatoric", Split::volumetric_deviatoric}, {"spectral", Split::spectral}});
  if (model.split != Split::none &&
      (model.fracture == Fracture::strength_surface || model.fracture == Fracture::cohesive))
    table.complain(table.where("split"), "belongs to the classical models",
                   R"(Set model.fracture = "at1" or "at2", or use closure = true)");
  if (model.unilateral() && model.finite_strain)
    table.complain(table.where(model.closure ? "closure" : "split"), "is for small strain", "Remove it");
}

FatigueSpec read_fatigue(const Table& table, const ModelSpec& model) {
  if (model.fracture != Fracture::at1 && model.fracture != Fracture::at2)
    table.complain(table.where(), "belongs to the classical models", R"(Set model.fracture = "at1" or "at2")");
  const bool has_memory = model.dynamic || model.heat;
  table.default_to("jump", !has_memory);
  if (has_memory && table.get<bool>("jump"))
    table.complain(table.where("jump"), "with inertia or heat, one cycle is not like the next", "Remove it");
  return {table.located<double>("period"), table.get<bool>("jump"), table.get<double>("tolerance")};
}

void read_irreversibility(const Table& table, ModelSpec& model) {
  const bool is_cohesive = model.fracture == Fracture::cohesive;
  if (model.fatigue || model.fracture == Fracture::at2 || is_cohesive) table.default_to("irreversibility", "full");
  model.never_heals = table.get<std::string>("irreversibility") == "full";
  if (model.fatigue && !model.never_heals)
    table.complain(table.where("irreversibility"), "with fatigue, damage must outlast unloading", "Remove it");
  if (is_cohesive && !model.never_heals)
    table.complain(table.where("irreversibility"), "cohesive damage does not heal", "Remove it");
}

}  // namespace

ModelSpec read_model(const Table& root) {
  const Table table = root.table("model");
  ModelSpec model{.plane = {std::nullopt, table.where("plane")},
                  .fracture = table.choice<Fracture>("fracture", {{"drucker-prager", Fracture::strength_surface},
                                                                  {"at1", Fracture::at1},
                                                                  {"at2", Fracture::at2},
                                                                  {"cohesive", Fracture::cohesive},
                                                                  {"none", Fracture::none}}),
                  .length = table.located<double>("length"),
                  .thickness = table.has("thickness") ? table.get<double>("thickness") : 1,
                  .gravity = table.formulas("gravity"),
                  .residual_stiffness = table.get<double>("residual_stiffness"),
                  .dynamic = table.get<std::string>("analysis") == "dynamic",
                  .is_explicit = table.get<std::string>("scheme") == "explicit",
                  .finite_strain = table.get<std::string>("strain") == "finite",
                  .heat = root.table("initial").has("temperature"),
                  .stabilisation = table.located<double>("stabilisation"),
                  .density_exponent = table.get<int>("density_exponent")};
  read_plasticity(root, model);
  if (model.finite_strain) table.default_to("element", "crouzeix-raviart");
  model.element = table.choice<Element>(
      "element", {{"lagrange", Element::lagrange}, {"crouzeix-raviart", Element::crouzeix_raviart}});

  if (model.finite_strain && (model.dynamic || model.heat))
    table.complain(table.where("strain"),
                   fmt::format("finite strain does not go with {}", model.dynamic ? "dynamics" : "heat"),
                   R"(Use "small")");
  if (table.has("plane"))
    model.plane.value = table.choice<Plane>(
        "plane", {{"strain", Plane::strain}, {"stress", Plane::stress}, {"axisymmetric", Plane::axisymmetric}});
  if (!model.plane.value || model.axisymmetric()) table.forbid("thickness", "belongs to plane stress and plane strain");
  if (model.fracture == Fracture::at1 || model.fracture == Fracture::at2)
    table.require("length", "in a classical model, the regularisation length sets the strength");
  read_crack_laws(table, model);
  if (model.is_explicit && !model.dynamic)
    table.complain(table.where("scheme"), "is for dynamics", R"(Set model.analysis = "dynamic", or remove it)");
  if (model.element != Element::lagrange && !model.finite_strain && (model.dynamic || model.unilateral()))
    table.complain(table.where("element"), "does not go with dynamics, closure or a split", "Remove it");
  if (root.has("fatigue")) model.fatigue = read_fatigue(root.table("fatigue"), model);
  read_irreversibility(table, model);
  if (model.fracture == Fracture::cohesive && model.finite_strain)
    table.complain(table.where("strain"), "the cohesive model is for small strain", R"(Use "small")");
  return model;
}

}  // namespace amrc
