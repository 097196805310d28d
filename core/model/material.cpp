#include "model/material.hpp"

#include <fmt/format.h>

#include "input/expects.hpp"
#include "model/exact_delta.hpp"
#include "model/general_force.hpp"

namespace amrc {
namespace {

SolidLaw solid_law(const ModelSpec& model, const MaterialSpec& given, const Elasticity& elasticity) {
  if (model.finite_strain) return Rubber{{given.terms, elasticity.mu, given.lame, model.plane.value == Plane::stress}};
  if (model.unilateral()) return Unilateral{{elasticity}, model.split, model.closure};
  return LinearElastic{elasticity};
}

/// The energy s W that drives v in a stress state of that magnitude.
double driving_energy(const SolidLaw& solid, const MaterialSpec& given, StressState state, double stress) {
  expects(state != StressState::shear);
  if (state == StressState::compression) return 0;
  const bool uniaxial = state == StressState::tension;
  const auto* rubber = std::get_if<Rubber>(&solid);
  const double bulk_modulus = given.young / (3 * (1 - 2 * given.poisson));  // in plane stress too
  if (rubber == nullptr) return stress * stress / (2 * (uniaxial ? given.young : bulk_modulus));
  const double energy = uniaxial ? rubber->law.uniaxial_energy(stress) : rubber->law.hydrostatic_energy(stress);
  if (std::isfinite(energy)) return energy;
  throw InputError(
      {given.where, "the hyperelastic law never reaches this strength", "Check the exponents, and the units"});
}

/// In a classical model a crack's toughness goes with its width. The tougher of the two cracks keeps the width eps.
void orient_toughness(CrackModel& crack, const MaterialSpec& given) {
  const double larger = std::max(given.axes.toughness_ratio, 1.0);
  for (double* term : {&crack.toughness, &crack.resistance, &crack.diffusivity, &crack.recovery}) *term *= larger;
  const Vector<2> shares = {given.axes.toughness_ratio / larger, 1 / larger};
  crack.anisotropy = {axes_of(given)[0], shares, shares};
}

/// Calls `use` with a value of the registered surface that has this name.
template <class... Surfaces, class Use>
void with_surface(SurfaceList<Surfaces...> /*registry*/, std::string_view name, const Use& use) {
  expects(((name == Surfaces::name && (use(Surfaces()), true)) || ...));
}

/// The band of a crack cannot contract along itself, so it opens by the constrained modulus M, and not by Young's.
void make_cohesive(const ModelSpec& model, const MaterialSpec& given, const Strength& strength, double cell_size,
                   Material& material) {
  constexpr double excess_per_size = std::numbers::inv_pi;  // of h / eps: the energy of a row of cells at v = 0
  const auto& [length, where] = model.length;
  const double own_length =
      (material.elasticity.lambda + 2 * material.elasticity.mu) * given.toughness / std::pow(strength.tensile, 2);
  material.crack = CrackModel::cohesive(given.toughness, length, excess_per_size * std::min(cell_size / length, 1.0),
                                        given.softening, own_length);
  if (const SofteningLaw& law = material.crack.softening; law.a1 < law.least_a1())
    throw InputError({where, fmt::format("{:g} is too large for the cohesive law of {}", length, given.where.key),
                      fmt::format("Use at most {:.2g}, and check the units", 0.95 * length * law.a1 / law.least_a1())});
  material.force = CohesiveForce{material.crack.resistance, strength.tensile,
                                 given.surface == "rankine" ? 0 : strength.second / strength.tensile};
}

}  // namespace

Material Material::from(const ModelSpec& model, const MaterialSpec& given, const Strength& strength, double cell_size) {
  const Elasticity elasticity = Elasticity::from(given, model.plane.value);
  Material material{.elasticity = elasticity, .solid = solid_law(model, given, elasticity), .density = given.density};
  if (given.metal) {
    if (model.fracture != Fracture::none) material.crack = CrackModel::at1(given.toughness, model.length.value);
    material.solid = Metal::from(model, given, material.crack.resistance);
    return material;
  }
  if (model.fracture == Fracture::none) return material;
  const double length = model.length.value;
  material.crack = model.fracture == Fracture::at2 ? CrackModel::at2(given.toughness, length)
                                                   : CrackModel::at1(given.toughness, length);
  if (model.fracture == Fracture::cohesive) make_cohesive(model, given, strength, cell_size, material);
  if (model.fracture != Fracture::strength_surface) {
    if (given.axes.toughness_ratio != 1) orient_toughness(material.crack, given);
    return material;
  }
  if (!given.has_published_force()) {
    set_general_force(material, model, given, strength, cell_size,
                      driving_energy(material.solid, given, StressState::tension, strength.tensile));
    return material;
  }

  const auto twice_energy = [&](StressState state, double stress) {
    return 2 * driving_energy(material.solid, given, state, stress);
  };
  const DeltaInputs inputs{material.crack.resistance / twice_energy(StressState::tension, strength.tensile),
                           1 / (1 + 3 * cell_size / (8 * length))};
  with_surface(StrengthSurfaces(), given.surface, [&]<class Surface>(const Surface& /*kind*/) {
    const WithSurface<Surface> users{
        Surface::fit(strength, [](StressState /*state*/, double /*stress*/) { return 1.0; })};
    const auto calibrated_delta = [&] {
      if (!model.exact.value) return Surface::published_delta(strength, inputs);
      const Stress<3> pressed{.tensor = {{{-strength.tensile, 0, 0}}}};
      return exact_delta(Surface::name,
                         {.length_ratio = inputs.length_ratio,
                          .strength_ratio = users.utilisation(pressed),
                          .poisson = given.poisson,
                          .cell_ratio = cell_size / length,
                          .plane_stress = model.plane.value == Plane::stress},
                         given.where);
    };
    material.crack = CrackModel::at1(given.toughness, length, given.delta > 0 ? given.delta : calibrated_delta());
    const double resistance = material.crack.resistance;
    if (model.exact.value) {
      material.force = ExactForce<Surface>{users, resistance};
      return;
    }
    // At this level the indicator vanishes.
    material.force = SurfaceForce<Surface>{users, Surface::fit(strength, [&](StressState state, double stress) {
                                             return resistance - twice_energy(state, stress);
                                           })};
  });
  return material;
}

Onset Material::onset(const Vector<3>& principal) const {
  const Stress<3> stress{.tensor = {{{principal[0], 0, 0}, {0, principal[1], 0}, {0, 0, principal[2]}}}};
  return std::visit(
      [&](const auto& law) {
        const Drive drive = law.drive(stress, elasticity.complementary_energy(stress), law.energy_drives(stress));
        return Onset{1 / std::max(law.utilisation(stress), 0.0), drive.scale_to_reach(crack.resistance)};
      },
      force);
}

}  // namespace amrc
