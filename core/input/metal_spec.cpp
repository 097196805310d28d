#include "input/metal_spec.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <span>
#include <string>

#include "input/formula_text.hpp"

namespace amrc {
namespace {

// The knots reach from a plastic strain of 6e-8 to one of 16. Beyond that, the last slope goes on.
constexpr int first_octave = -24;
constexpr int last_octave = 4;
constexpr int knots_per_octave = 32;
constexpr double tolerated_fall = 0.02;  // of the yield stress; the scatter of a measured curve is levelled

// The weight is constant beyond this triaxiality, of either sign. The tip of a crack reaches about 3.
constexpr double widest_triaxiality = 5;
constexpr double weights_per_unit = 300;  // so that uniaxial and equibiaxial stress are among them

/// A parameter would win over the variable, and silently make the function a constant.
Expression function_of(const std::string& variable, const Formula& formula, const Parameters& parameters) {
  if (parameters.numbers.contains(variable) && std::ranges::count(names_in(parser_text(formula)).values, variable) > 0)
    throw InputError({formula.where, fmt::format("\"{}\" is the variable here, but also a parameter", variable),
                      "Rename the parameter"});
  return {formula, parameters, Variables::none, {variable}};
}

HardeningCurve::Point beyond(const HardeningCurve::Point& knot, double distance) {
  const double stress = knot.stress + knot.slope * distance;
  return {knot.strain + distance, stress, knot.slope, knot.work + distance * (knot.stress + stress) / 2};
}

}  // namespace

HardeningCurve::HardeningCurve(const Formula& yield_stress, const Parameters& parameters) {
  const Expression formula = function_of("p", yield_stress, parameters);
  const auto stress_at = [&](double strain) { return formula.with({&strain, 1}); };
  knots_.push_back({.stress = stress_at(0)});
  if (initial_stress() <= 0)
    throw InputError({yield_stress.where, fmt::format("is {:g} at p = 0", initial_stress()),
                      "Start at the stress of first yield. A table's argument is the plastic strain, not the total"});
  for (int k = first_octave * knots_per_octave; k <= last_octave * knots_per_octave; ++k) {
    const double strain = std::exp2(static_cast<double>(k) / knots_per_octave);
    const double stress = stress_at(strain);
    Point& last = knots_.back();
    if (stress < (1 - tolerated_fall) * last.stress)
      throw InputError({yield_stress.where,
                        fmt::format("falls from {:.4g} to {:.4g} by p = {:.3g}, so the answer would depend on the mesh",
                                    last.stress, stress, strain),
                        "Give the true stress, level or rising. Necking and damage make the force fall"});
    last.slope = std::max(stress - last.stress, 0.0) / (strain - last.strain);
    knots_.push_back(beyond(last, strain - last.strain));
  }
}

HardeningCurve::Point HardeningCurve::at(double strain) const {
  if (strain == 0) return knots_.front();
  const Point& knot = std::ranges::upper_bound(std::span(knots_).subspan(1), strain, {}, &Point::strain)[-1];
  return beyond(knot, strain - knot.strain);
}

HardeningCurve::Point HardeningCurve::reaching(double value, double modulus) const {
  const auto value_at = [&](const Point& point) { return point.stress + modulus * point.strain; };
  const Point& knot = std::ranges::upper_bound(std::span(knots_).subspan(1), value, {}, value_at)[-1];
  return beyond(knot, (value - value_at(knot)) / (knot.slope + modulus));
}

TriaxialityWeight::TriaxialityWeight(const Formula& weight, const Parameters& parameters) {
  const Expression formula = function_of("triaxiality", weight, parameters);
  for (int k = 0; k <= 2 * widest_triaxiality * weights_per_unit; ++k) {
    const double triaxiality = k / weights_per_unit - widest_triaxiality;
    if (values_.emplace_back(formula.with({&triaxiality, 1})) < 0)
      throw InputError({weight.where, fmt::format("is negative at a triaxiality of {:.3g}", triaxiality),
                        "Write max(0, ...) around it"});
  }
}

double TriaxialityWeight::operator()(double triaxiality) const {
  if (values_.empty() || std::isnan(triaxiality)) return 1;
  const double place =
      (std::clamp(triaxiality, -widest_triaxiality, widest_triaxiality) + widest_triaxiality) * weights_per_unit;
  const std::size_t below = std::min(static_cast<std::size_t>(place), values_.size() - 2);
  return std::lerp(values_[below], values_[below + 1], place - static_cast<double>(below));
}

}  // namespace amrc
