#include <numbers>

#include "input/case_tables.hpp"
#include "input/material_fields.hpp"

namespace amrc {
namespace {

void read_elasticity(const Table& table, const ModelSpec& model, MaterialSpec& material) {
  if (table.has("orthotropic")) return;
  auto mu = table.get<double>("shear_modulus");
  if (table.has("shear_modulus") || table.has("lame")) {
    table.require("shear_modulus", "it goes with lame");
    table.require("lame", "it goes with shear_modulus");
    for (const char* name : {"young", "poisson"})
      table.forbid(name, "contradicts shear_modulus and lame", "Give young and poisson, or those two");
    material.lame = table.get<double>("lame");
    material.gives_lame = true;
  } else {
    table.require("young", "Young's modulus");
    table.require("poisson", "Poisson's ratio");
    material.young = table.get<double>("young");
    material.poisson = table.get<double>("poisson");
    mu = material.young / (2 * (1 + material.poisson));
    material.lame = 2 * mu * material.poisson / (1 - 2 * material.poisson);
    if (model.finite_strain && material.poisson < 0)
      table.complain(table.where("poisson"), "the hyperelastic law is not stable below 0", "Give 0 or more");
    table.forbid("terms", "further terms would change young and poisson", "Give shear_modulus and lame instead");
  }
  if (!model.finite_strain)
    for (const char* name : {"exponent", "terms"})
      table.forbid(name, "belongs to the hyperelastic law", R"(Set model.strain = "finite", or remove it)");

  std::vector<Table> terms = table.tables("terms");
  terms.insert(terms.begin(), table);
  double total = 0;
  for (const Table& term : terms) {
    material.terms.push_back(
        {total == 0 ? mu : term.get<double>("shear_modulus"), term.has("exponent") ? term.get<double>("exponent") : 1});
    total += material.terms.back().modulus;
    if (material.terms.back().exponent == 0)
      term.complain(term.where("exponent"), "is 0", "Give another value; 1 is neo-Hookean");
  }
  if (table.has("young")) return;
  material.poisson = material.lame / (2 * (material.lame + total));
  material.young = 2 * total * (1 + material.poisson);
}

ThermalSpec read_thermal(const Table& table) {
  for (const char* name : {"conductivity", "specific_heat"}) table.require(name, "heat needs it");
  const bool gives_strain = table.has("thermal_strain");
  gives_strain ? table.forbid("expansion", "contradicts thermal_strain", "Keep one of them")
               : table.require("expansion", "heat needs it, or thermal_strain. It may be 0");
  const auto given = [&](const char* name) { return table.formula(name).value_or(Formula()); };
  return {given("conductivity"), given("specific_heat"), given(gives_strain ? "thermal_strain" : "expansion"),
          gives_strain, table.formula("heat_source")};
}

/// The open range, in units of the tensile strength, in which a second strength forms a surface with it.
struct SecondStrength {
  std::string_view surface;
  const char* key;
  StressState state;
  double low;
  double high = std::numeric_limits<double>::infinity();

  [[nodiscard]] Range range(double tensile) const {
    return {low * tensile, std::isinf(high) ? high : high * tensile, true};
  }
};

constexpr std::array second_strengths = {
    SecondStrength{"drucker-prager", "compressive_strength", StressState::compression, 1},
    SecondStrength{"drucker-prager", "shear_strength", StressState::shear, std::numbers::inv_sqrt3},
    SecondStrength{"drucker-prager", "hydrostatic_strength", StressState::hydrostatic, 1.0 / 3},
    SecondStrength{"modified-von-mises", "compressive_strength", StressState::compression, 1},
    SecondStrength{"mohr-coulomb", "compressive_strength", StressState::compression, 1},
    SecondStrength{"mohr-coulomb", "shear_strength", StressState::shear, 0.5, 1},
    SecondStrength{"mohr-coulomb", "hydrostatic_strength", StressState::hydrostatic, 1},
    SecondStrength{"hoek-brown", "compressive_strength", StressState::compression, 1},
};

constexpr std::array second_keys = {"compressive_strength", "shear_strength", "hydrostatic_strength"};

/// Returns nothing after a complaint.
std::optional<Strength> read_strength(const Table& table, std::string_view surface, double tensile) {
  if (std::ranges::count(second_strengths, surface, &SecondStrength::surface) == 0)
    return Strength{tensile, StressState::compression, std::numeric_limits<double>::infinity()};
  std::vector<SecondStrength> given;
  std::ranges::copy_if(second_strengths, std::back_inserter(given),
                       [&](const SecondStrength& each) { return each.surface == surface && table.has(each.key); });
  if (given.size() != 1) {
    table.complain(given.empty() ? table.where("compressive_strength") : table.where(given[1].key),
                   given.empty() ? "missing" : fmt::format("contradicts {}", given[0].key),
                   surface == "hoek-brown"
                       ? "Add it: this surface takes no other second strength"
                       : "Give exactly one of compressive_strength, shear_strength and hydrostatic_strength",
                   given.empty() ? Mistake::Nature::missing_key : Mistake::Nature::other);
    return std::nullopt;
  }
  const Strength strength{tensile, given[0].state, table.get<double>(given[0].key)};
  const std::optional<Mistake> mistake = mistake_of(strength, surface, table.where(given[0].key));
  if (!mistake) return strength;
  table.complain(mistake->where, mistake->problem, mistake->remedy, Mistake::Nature::self_contained);
  return std::nullopt;
}

void read_random_strength(const Table& table, const ModelSpec& model, MaterialSpec& material) {
  using enum Distribution;
  table.default_to("size", 5 * model.length.value);
  material.grain_size = table.get<double>("size");
  material.seed = table.get<int>("seed");
  const auto name = table.get<std::string>("distribution");
  material.random = {name == "normal"    ? normal
                     : name == "weibull" ? weibull
                                         : three_point,
                     table.get<double>("spread"), table.get<double>("modulus")};
  if (material.random.distribution == weibull) {
    table.require("modulus", "Weibull's distribution needs it");
    table.forbid("spread", "follows from Weibull's modulus");
  } else {
    table.require("spread", "such as 0.05");
    table.forbid("modulus", "belongs to Weibull's distribution", R"(Set distribution = "weibull", or remove it)");
  }
  if (material.random.distribution == three_point) material.strengths.resize(3);
}

void read_strengths(const Table& table, const ModelSpec& model, MaterialSpec& material) {
  const bool is_cohesive = model.fracture == Fracture::cohesive;
  table.default_to("surface", is_cohesive ? "rankine" : "drucker-prager");
  material.surface = table.get<std::string>("surface");
  if (material.surface != "rankine" && is_cohesive != (material.surface == "modified-von-mises"))
    table.complain(table.where("surface"),
                   is_cohesive ? "the cohesive model does not have this surface" : "belongs to the cohesive model",
                   is_cohesive ? R"(Use "rankine" or "modified-von-mises")"
                               : R"(Set model.fracture = "cohesive", or use another)");
  if (material.surface != "custom")
    table.require("tensile_strength", R"(the strength surface needs it, unlike model.fracture = "at1")");
  if (table.has("random_strength")) read_random_strength(table.table("random_strength"), model, material);
  for (std::size_t level = 0; level < material.strengths.size(); ++level) {
    const std::optional<Strength> strength =
        read_strength(table, material.surface, level_factor(material, level) * table.get<double>("tensile_strength"));
    if (!strength) return;  // one complaint is enough
    material.strengths[level] = *strength;
  }
  for (const char* key : second_keys) {
    const auto takes_it = [&](const SecondStrength& each) {
      return each.surface == material.surface && std::string_view(each.key) == key;
    };
    if (table.has(key) && std::ranges::none_of(second_strengths, takes_it)) {
      material.unused_strengths.push_back(table.where(key));
      std::erase_if(material.fields, [&](const MaterialField& field) { return field.key.ends_with(key); });
    }
  }
}

Softening read_softening(const Table& table, const MaterialSpec& material) {
  using enum Softening;
  if (material.is_anisotropic())
    table.complain(table.where(), "the cohesive model is for isotropic materials", "Use another model.fracture");
  table.default_to("softening", "cornelissen");
  return table.choice<Softening>(
      "softening",
      {{"linear", linear}, {"exponential", exponential}, {"cornelissen", cornelissen}, {"bilinear", bilinear}});
}

}  // namespace

std::optional<Mistake> mistake_of(const Strength& strength, std::string_view surface, const Location& where) {
  const auto* kind = std::ranges::find_if(second_strengths, [&](const SecondStrength& each) {
    return each.surface == surface && each.state == strength.second_state;
  });
  if (kind == second_strengths.end() || std::isunordered(strength.tensile, strength.second) ||
      kind->range(strength.tensile).contains(strength.second))
    return std::nullopt;
  return Mistake{
      where,
      fmt::format("{:g} forms no strength surface with tensile_strength = {:g}", strength.second, strength.tensile),
      "Give a value " + kind->range(strength.tensile).text()};
}

MaterialSpec read_material(const Table& table, const ModelSpec& model) {
  const Fracture fracture = model.fracture;
  MaterialSpec material{.where = table.where(),
                        .selector = table.selector("region"),
                        .toughness = table.get<double>("toughness"),
                        .delta = table.get<double>("delta"),
                        .density = table.get<double>("density"),
                        .body_force = table.formulas("body_force")};
  material.name = table.get<std::string>("name");
  read_elasticity(table, model, material);
  read_anisotropy(table, model, material);
  material.fields = read_material_fields(table);
  if (model.dynamic || model.heat)
    table.require("density", model.dynamic ? "dynamics needs it" : "heat needs it");
  else if (!model.gravity.empty())
    table.require("density", "gravity needs it");
  if (model.heat) material.thermal = read_thermal(table);
  if (fracture != Fracture::none) table.require("toughness", "fracture needs Gc");
  if (model.fatigue && material.toughness * model.length.value > 0)
    table.default_to("fatigue_threshold", material.toughness / (12 * model.length.value));
  material.fatigue_threshold = table.get<double>("fatigue_threshold");
  if (model.split == Split::spectral && material.poisson < 0)
    table.complain(table.where("poisson"), "the spectral split is not convex below 0", "Use another split");
  if (table.has("yield_stress")) return material;
  if (fracture == Fracture::cohesive) material.softening = read_softening(table, material);
  if (fracture == Fracture::strength_surface || fracture == Fracture::cohesive) read_strengths(table, model, material);
  return material;
}

}  // namespace amrc
