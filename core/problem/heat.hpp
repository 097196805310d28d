#pragma once

#include <optional>
#include <span>
#include <vector>

#include "input/case.hpp"
#include "mesh/base_mesh.hpp"

namespace amrc {

/// Where and when a thermal property is asked for.
struct ThermalPoint {
  std::span<const double> position;
  double time = 0;
  double temperature = 0;
};

/// The thermal properties of one [[material]]. They throw an InputError for a value that makes no sense.
class ThermalLaw {
 public:
  ThermalLaw(const MaterialSpec& spec, const Parameters& parameters);

  [[nodiscard]] double conductivity(const ThermalPoint& at) const;
  [[nodiscard]] double capacity(const ThermalPoint& at) const;  ///< per volume
  [[nodiscard]] double source(const ThermalPoint& at) const;
  [[nodiscard]] double strain(const ThermalPoint& at, double stress_free_temperature) const;

 private:
  double density_;
  Expression conductivity_;
  Expression specific_heat_;
  Expression expansion_;
  std::optional<Expression> stress_free_strain_;  ///< where that is the strain: a copy, whose arguments seldom change
  Expression source_;
};

/// The thermal part of a case.
struct Heat {
  explicit Heat(const Case& spec);

  /// Evaluates everything at the start, on the base mesh.
  template <std::size_t Dim>
  void check(const BaseMesh<Dim>& base, const std::vector<int>& entry_of) const {
    for (std::size_t cell = 0; cell < base.cells.size(); ++cell)
      check(laws[entry_of[cell]], centroid(base.corners(cell)));
  }

  Expression initial;
  Expression stress_free;
  std::vector<ThermalLaw> laws;  ///< per entry in the case's list of materials

 private:
  void check(const ThermalLaw& law, std::span<const double> position) const;
};

}  // namespace amrc
