#pragma once

#include <algorithm>
#include <numbers>

#include "input/case.hpp"
#include "mesh/node_key.hpp"

namespace amrc {

/// The random bits of the grain at a point.
template <std::size_t Dim>
std::uint64_t draw_at(const MaterialSpec& given, const Vector<Dim>& point) {
  std::uint64_t draw = mix(0, given.seed);
  // The small shift puts a point on a face into the same cube in any units.
  for (const double coordinate : point)
    draw = mix(draw, std::llround(std::floor(coordinate / given.grain_size + 1e-7)));
  return draw;
}

/// The factor on all strengths that such bits stand for, in a normal or a Weibull distribution with the mean 1. The
/// standard library's distributions would differ between its versions.
inline double strength_factor(const RandomSpec& random, std::uint64_t draw) {
  constexpr double least = 0.01;  // a normal distribution reaches below 0
  const auto uniform = [](std::uint64_t bits) { return std::ldexp(static_cast<double>(bits >> 12U) + 0.5, -52); };
  const double exponential = -std::log(uniform(draw));
  if (random.distribution == Distribution::weibull)
    return std::max(least, std::pow(exponential, 1 / random.modulus) / std::tgamma(1 + 1 / random.modulus));
  return std::max(
      least, 1 + random.spread * std::sqrt(2 * exponential) * std::cos(2 * std::numbers::pi * uniform(mix(draw, 1))));
}

}  // namespace amrc
