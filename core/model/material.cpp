#include "model/material.hpp"

namespace amrc {
namespace {

Strength energies_at(const Strength& strength, const MaterialSpec& given) {
  const double bulk_modulus = given.young / (3 * (1 - 2 * given.poisson));  // in plane stress too
  return {strength.tensile * strength.tensile / (2 * given.young),
          strength.hydrostatic * strength.hydrostatic / (2 * bulk_modulus)};
}

Strength energies_at(const Strength& strength, const Hyperelasticity& rubber, const Location& where) {
  const Strength energies{rubber.uniaxial_energy(strength.tensile), rubber.hydrostatic_energy(strength.hydrostatic)};
  if (std::isfinite(energies.tensile + energies.hydrostatic)) return energies;
  throw InputError({where, "the hyperelastic law never reaches this strength", "Check the exponents, and the units"});
}

}  // namespace

Material Material::from(const ModelSpec& model, const MaterialSpec& given, const Strength& strength, double cell_size) {
  const Elasticity elasticity = Elasticity::from(given.young, given.poisson, model.plane.value);
  Material material{.elasticity = elasticity,
                    .density = given.density,
                    .fatigue_threshold = given.fatigue_threshold,
                    .rubber = {given.terms, elasticity.mu, given.lame, model.plane.value == Plane::stress}};
  if (model.fracture == Fracture::at1) material.fracture = FractureLaw::at1(given.toughness, model.length.value);
  if (model.fracture == Fracture::at2) material.fracture = FractureLaw::at2(given.toughness, model.length.value);
  if (model.fracture == Fracture::drucker_prager)
    material.fracture = FractureLaw::drucker_prager(
        given.toughness, strength,
        model.finite_strain ? energies_at(strength, material.rubber, given.where) : energies_at(strength, given),
        model.length.value, cell_size);
  return material;
}

}  // namespace amrc
