#pragma once

#include <optional>
#include <vector>

#include "input/case.hpp"
#include "model/tensor.hpp"

namespace amrc {

/// A load or a prescribed displacement: a field of position and time, which may use `factor`.
inline Expression compile_load(const Formula& formula, const Parameters& parameters) {
  return {formula, parameters, Variables::position_and_time, {"factor"}};
}

inline std::optional<Expression> compile_load(const std::optional<Formula>& formula, const Parameters& parameters) {
  return formula ? std::optional(compile_load(*formula, parameters)) : std::nullopt;
}

/// Such fields, one per dimension or none. Throws an InputError for another number.
template <std::size_t Dim>
std::vector<Expression> compile_vector(const std::vector<Formula>& formulas, const Parameters& parameters);

template <std::size_t Dim>
Vector<Dim> evaluate(const std::vector<Expression>& components, const Vector<Dim>& point, const Instant& instant) {
  Vector<Dim> value{};
  for (std::size_t i = 0; i < components.size(); ++i) value[i] = components[i](point, instant);
  return value;
}

/// Throws an InputError for another number of coordinates.
template <std::size_t Dim>
Vector<Dim> point_from(const Coordinates& given);

}  // namespace amrc
