#include "model/fracture.hpp"

#include <numbers>

namespace amrc {

FractureLaw FractureLaw::at1(double toughness, double length) {
  return {
      .toughness = toughness, .resistance = 3 * toughness / (8 * length), .diffusivity = 3 * toughness * length / 4};
}

FractureLaw FractureLaw::at2(double toughness, double length) {
  FractureLaw law = at1(toughness, length);
  law.diffusivity = toughness * length;
  law.recovery = toughness / length;
  return law;
}

FractureLaw FractureLaw::drucker_prager(double toughness, const Strength& strength, const Strength& energies,
                                        double length, double cell_size) {
  constexpr double root3 = std::numbers::sqrt3;
  const double tensile = strength.tensile;
  const double hydrostatic = strength.hydrostatic;

  FractureLaw law = at1(toughness, length);
  const double mesh_factor = 1 / (1 + 3 * cell_size / (8 * length));
  const double shape = (tensile + (1 + 2 * root3) * hydrostatic) / ((8 + 3 * root3) * hydrostatic);
  const double delta = mesh_factor * (mesh_factor * shape * law.resistance / (2 * energies.tensile) + 0.4);
  law.resistance *= delta;
  law.diffusivity *= delta;
  // These two make the indicator vanish in hydrostatic tension and in uniaxial tension at the given strengths.
  law.beta1 = (law.resistance - 2 * energies.hydrostatic) / (3 * hydrostatic);
  law.beta2 = root3 * ((law.resistance - 2 * energies.tensile) / tensile - law.beta1);
  law.spares_compression = true;
  return law;
}

}  // namespace amrc
