#pragma once

#include <span>

#include "input/case.hpp"

namespace amrc {

/// The factor on the tensile strength in an entry of `MaterialSpec::strengths`.
inline double level_factor(const MaterialSpec& material, std::size_t level) {
  return material.strengths.size() == 1 ? 1 : 1 + (static_cast<double>(level) - 1) * material.random.spread;
}

/// What is wrong with two strengths, if they form no surface of that kind. A NaN passes.
std::optional<Mistake> mistake_of(const Strength& strength, std::string_view surface, const Location& where);

/// Gives a material one value for each of its fields, and derives what follows from those. Throws an InputError if
/// they make no material; `position` is for its message.
void set_fields(MaterialSpec& material, std::span<const double> values, std::span<const double> position);

}  // namespace amrc
