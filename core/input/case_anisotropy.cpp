// The keys of materials that have axes, and of interfaces.
#include "input/case_tables.hpp"

namespace amrc {
namespace {

void read_orthotropic(const Table& table, const ModelSpec& model, MaterialSpec& material) {
  for (const char* name : {"young", "poisson", "shear_modulus", "lame", "exponent", "terms"})
    table.forbid(name, "contradicts the orthotropic moduli");
  const Table moduli = table.table("orthotropic");
  if (model.plane.value != Plane::stress) moduli.require("nu23", "only plane stress can do without it");
  moduli.default_to_other("e3", "e2");
  moduli.default_to_other("nu13", "nu12");
  moduli.default_to_other("g13", "g12");
  const auto text = [&](const char* name) { return moduli.formula(name).value_or(Formula()).text; };
  if (!model.plane.value && (text("e3") != text("e2") || text("nu13") != text("nu12") || text("g13") != text("g12")))
    table.require("second_axis", "axes 2 and 3 have different moduli");
  const auto three = [&](const char* first, const char* second, const char* third) {
    return std::array{moduli.get<double>(first), moduli.get<double>(second), moduli.get<double>(third)};
  };
  material.orthotropic = {three("e1", "e2", "e3"), three("nu12", "nu13", "nu23"), three("g12", "g13", "g23")};
  material.young = material.orthotropic->young[1];
}

void read_axis(const Table& table, const char* name, const ModelSpec& model, std::array<double, 3>& axis) {
  const std::vector<double> given = table.numbers(name);
  if (given.empty()) return;
  if (given.size() != (model.plane.value ? 2 : 3))
    table.complain(table.where(name), fmt::format("has {} components", given.size()),
                   "Give one for each coordinate of the mesh");
  axis = {};
  std::ranges::copy(given, axis.begin());
}

}  // namespace

void read_anisotropy(const Table& table, const ModelSpec& model, MaterialSpec& material) {
  if (table.has("orthotropic")) read_orthotropic(table, model, material);
  AxesSpec& axes = material.axes;
  read_axis(table, "axis", model, axes.first);
  if (model.plane.value)
    table.forbid("second_axis", "in 2D it lies in the plane, across the first");
  else
    read_axis(table, "second_axis", model, axes.second);
  const auto ratio = [&](const char* name, double fallback) {
    return table.has(name) ? table.get<double>(name) : fallback;
  };
  if (model.fracture != Fracture::none) axes.toughness_ratio = ratio("axial_toughness_ratio", 1);
  if (model.fracture == Fracture::strength_surface) {
    axes.strength_ratio = ratio("axial_strength_ratio", 1);
    axes.shear_ratio = ratio("axial_shear_ratio", std::sqrt(axes.strength_ratio));
  } else if (model.fracture != Fracture::none) {
    for (const char* name : {"axial_strength_ratio", "axial_shear_ratio"})
      table.forbid(name, "belongs to the strength-surface model", "Remove it, or model.fracture");
  }
  if (model.finite_strain && material.is_anisotropic())
    table.complain(table.where(), "an anisotropic material is for small strain", R"(Set model.strain = "small")");
}

/// With a strength surface, delta grows about as the root of a crack's own length, and its width then goes as
/// Gc (E / sigma_ts^2)^(1/3). That delta makes up for coarser cells, so the narrow width counts for more.
double narrowest_crack(const MaterialSpec& material, const ModelSpec& model) {
  const AxesSpec& axes = material.axes;
  if (model.fracture != Fracture::strength_surface) return std::min(axes.toughness_ratio, 1 / axes.toughness_ratio);
  const double stiffness_ratio =
      material.orthotropic ? material.orthotropic->young[0] / material.orthotropic->young[1] : 1;
  constexpr double toughness_exponent = 1.3;  // above 1, since a narrow crack with a long tip must be narrower still
  const double ratio =
      std::pow(axes.toughness_ratio, toughness_exponent) *
      std::cbrt((std::isnan(stiffness_ratio) ? 1 : stiffness_ratio) / (axes.strength_ratio * axes.strength_ratio));
  constexpr double allowance = 1.5;
  return std::min({1.0, allowance * ratio, allowance / ratio});
}

InterfaceSpec read_interface(const Table& table, const ModelSpec& model) {
  if (std::ranges::count_if(std::array{"between", "on", "points"}, [&](const char* name) { return table.has(name); }) !=
      1)
    table.complain(table.where(), "needs one place", "Give exactly one of between, on and points",
                   Mistake::Nature::self_contained);
  if (table.has("between") && table.get<std::vector<std::string>>("between").size() < 2)
    table.complain(table.where("between"), "names only one side", R"(Give two or more, as in ["fibre", "matrix"])",
                   Mistake::Nature::self_contained);
  if (model.fracture == Fracture::at1 || model.fracture == Fracture::at2) {
    for (const char* name : {"tensile_strength", "shear_strength"})
      table.forbid(name, "a classical model has no strength of its own", "Remove it, or model.fracture");
  } else if (model.fracture != Fracture::none) {
    table.require("tensile_strength", "the materials have strengths");
    if (model.fracture != Fracture::strength_surface || model.finite_strain)
      table.forbid("shear_strength", "needs a strength surface at small strain");
  }
  return {table.where(),
          table.located<std::vector<std::string>>("between"),
          table.located<std::vector<std::string>>("on"),
          table.located<std::vector<std::vector<double>>>("points"),
          table.get<double>("toughness"),
          table.get<double>("tensile_strength"),
          table.get<double>("shear_strength")};
}

}  // namespace amrc
