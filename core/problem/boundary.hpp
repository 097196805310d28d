#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "problem/place.hpp"

namespace amrc {

/// One [[boundary]] of the case, bound to the base mesh.
template <std::size_t Dim>
struct Boundary {
  /// Throws an InputError if it does not fit the mesh.
  Boundary(const BoundarySpec& spec, const BaseMesh<Dim>& base, const Parameters& parameters);

  [[nodiscard]] bool loads_facets() const { return pressure || !traction.empty(); }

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
};

}  // namespace amrc
