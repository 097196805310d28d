#pragma once

#include <memory>

#include "model/elasticity.hpp"

namespace amrc {

/// Any strength surface, perhaps with other strengths along an axis or across an interface. It is evaluated out of
/// line, so that a further shape adds nothing to the loops that are compiled for each force.
class GeneralSurface {
 public:
  GeneralSurface(const MaterialSpec& given, const Strength& strength);

  /// phi, such that stress / phi lies on the surface.
  template <std::size_t Dim>
  [[nodiscard]] double value(const Stress<Dim>& stress) const;

  template <std::size_t Dim>
  [[nodiscard]] Tensor<Dim> gradient(const Stress<Dim>& stress) const;

 private:
  struct Parts;
  std::shared_ptr<const Parts> parts_;
};

}  // namespace amrc
