#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "problem/place.hpp"
#include "problem/rigid.hpp"
#include "problem/tool.hpp"

namespace amrc {

/// One [[boundary]] of the case, or one [[tool]], bound to the base mesh. A tool has no place.
template <std::size_t Dim>
struct Boundary {
  /// Throws an InputError if it does not fit the mesh.
  Boundary(const BoundarySpec& spec, const BaseMesh<Dim>& base, const Case& of);

  [[nodiscard]] bool loads_facets() const { return pressure || !traction.empty(); }
  [[nodiscard]] bool acts_on_facets() const { return loads_facets() || normal_displacement || heat_flux || ambient; }
  [[nodiscard]] bool fixes(std::size_t component) const { return displacement[component] || rigid; }

  [[nodiscard]] bool holds() const {
    return rigid || normal_displacement ||
           std::ranges::any_of(displacement, [](const auto& component) { return component.has_value(); });
  }

  /// Traction and pressure at a point, times the area of a facet. `outward` is its normal, times that area.
  [[nodiscard]] Vector<Dim> facet_load(const Vector<Dim>& point, const Instant& instant,
                                       const Vector<Dim>& outward) const;

  [[nodiscard]] Vector<Dim> point_load(const Vector<Dim>& point, const Instant& instant) const;

  /// All of its expressions that may use `factor`.
  [[nodiscard]] std::vector<const Expression*> mechanical_conditions() const;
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
  std::optional<Expression> normal_displacement;
  std::optional<Rigid<Dim>> rigid;  ///< which then has the displacement and the force
  std::optional<Tool<Dim>> tool;    ///< the same
};

}  // namespace amrc
