#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "problem/place.hpp"

namespace amrc {

/// Fields of position and time, one per dimension or none. Throws an InputError for another number.
template <std::size_t Dim>
std::vector<Expression> compile_vector(const std::vector<Formula>& formulas, const Parameters& parameters);

template <std::size_t Dim>
Vector<Dim> evaluate(const std::vector<Expression>& components, const Vector<Dim>& point, double time) {
  Vector<Dim> value{};
  for (std::size_t i = 0; i < components.size(); ++i) value[i] = components[i](point, time);
  return value;
}

/// One [[boundary]] of the case, bound to the base mesh.
template <std::size_t Dim>
struct Boundary {
  /// Throws an InputError if it does not fit the mesh.
  Boundary(const BoundarySpec& spec, const BaseMesh<Dim>& base, const Parameters& parameters);

  [[nodiscard]] bool loads_facets() const { return pressure || !traction.empty(); }
  [[nodiscard]] bool acts_on_facets() const { return loads_facets() || heat_flux || ambient; }

  [[nodiscard]] bool holds() const {
    return std::ranges::any_of(displacement, [](const auto& component) { return component.has_value(); });
  }

  /// Traction and pressure at a point, times the area of a facet. `outward` is its normal, times that area.
  [[nodiscard]] Vector<Dim> facet_load(const Vector<Dim>& point, double time, const Vector<Dim>& outward) const;

  [[nodiscard]] Vector<Dim> point_load(const Vector<Dim>& point, double time) const;

  /// The prescribed v. Throws an InputError outside [0, 1].
  [[nodiscard]] double phase_field_at(const Vector<Dim>& point, double time) const;

  std::string name;
  Place<Dim> place;
  std::array<std::optional<Expression>, Dim> displacement;
  std::vector<Expression> traction;
  std::optional<Expression> pressure;
  std::vector<Expression> force;
  std::optional<Expression> phase_field;
  std::optional<Expression> temperature;
  std::optional<Expression> heat_flux;
  std::optional<Expression> film_coefficient;
  std::optional<Expression> ambient;
};

}  // namespace amrc
