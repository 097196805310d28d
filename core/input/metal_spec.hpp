#pragma once

#include <array>
#include <vector>

#include "input/expression.hpp"

namespace amrc {

/// The yield stress as a function of the equivalent plastic strain p. It is linear between knots that are about 2 %
/// apart, so that a return map is solved exactly and calls no parser. It never falls.
class HardeningCurve {
 public:
  struct Point {
    double strain = 0;
    double stress = 0;
    double slope = 0;  ///< towards larger strains
    double work = 0;   ///< the integral of the stress from p = 0
  };

  /// Throws an InputError unless the formula is positive, and level or rising.
  HardeningCurve(const Formula& yield_stress, const Parameters& parameters);

  [[nodiscard]] Point at(double strain) const;
  [[nodiscard]] double initial_stress() const { return knots_.front().stress; }

  /// The point at which stress + modulus p has this value.
  [[nodiscard]] Point reaching(double value, double modulus) const;

 private:
  std::vector<Point> knots_;
};

/// The factor by which plastic work counts towards damage, as a function of the stress's triaxiality.
class TriaxialityWeight {
 public:
  /// The factor is 1.
  TriaxialityWeight() = default;

  /// Throws an InputError if the formula is negative anywhere.
  TriaxialityWeight(const Formula& weight, const Parameters& parameters);

  [[nodiscard]] double operator()(double triaxiality) const;

 private:
  std::vector<double> values_;  ///< at equal distances
};

/// What a material with a yield stress has besides its elasticity.
struct MetalSpec {
  HardeningCurve hardening;
  double kinematic_modulus = 0;
  double damage_threshold = 0;  ///< 0 unless it is given
  TriaxialityWeight weight{};
};

}  // namespace amrc
