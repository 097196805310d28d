#include "model/exact_delta.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

namespace amrc {
namespace {

constexpr std::size_t term_count = 24;
constexpr double far_exponent = 0.4;  // delta grows about as this power of the length ratio at the end of its range

struct Fit {
  std::string_view surface;
  bool plane_stress;
  std::array<double, term_count> coefficients;
};

// clang-format off
constexpr std::array fits = {
#include "model/exact_delta.inc"
};
// clang-format on

/// The script has the same terms. Beyond the ranges that it has run, each input stays at the end of its range.
std::array<double, term_count> terms_of(const ExactDeltaInputs& inputs) {
  const double l = std::clamp(inputs.length_ratio, least_length_ratio, most_length_ratio);
  const double root = std::sqrt(l);
  const double q = std::clamp(inputs.strength_ratio, 0.0, 0.8);
  const double nu = std::clamp(inputs.poisson, 0.0, 0.45);
  const double nu3 = nu * nu * nu;
  const double c = 1 / (1 + 3 * std::min(inputs.cell_ratio, 1.0) / 8);
  return {l,
          l * q,
          l * nu,
          l * c,
          l * q * q,
          l * q * nu,
          l * nu * nu,
          l * q * c,
          root,
          root * q,
          root * nu,
          root * c,
          root * q * nu,
          1,
          q,
          nu,
          c,
          q * nu,
          1 / root,
          q / root,
          nu / root,
          root * nu * nu3,
          root * q * nu3,
          l * c * nu3};
}

}  // namespace

double exact_delta(std::string_view surface, const ExactDeltaInputs& inputs, const Location& where) {
  const auto* fit = std::ranges::find_if(
      fits, [&](const Fit& each) { return each.surface == surface && each.plane_stress == inputs.plane_stress; });
  if (fit == fits.end()) throw InputError({where, "this surface has no exact calibration", "Give material.delta"});
  const std::array<double, term_count> terms = terms_of(inputs);
  const double beyond = std::max(inputs.length_ratio / most_length_ratio, 1.0);
  return std::pow(beyond, far_exponent) *
         std::inner_product(terms.begin(), terms.end(), fit->coefficients.begin(), 0.0);
}

}  // namespace amrc
