#pragma once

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
