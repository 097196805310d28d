#pragma once

#include <array>
#include <string_view>

#include "input/expression.hpp"

namespace amrc {

/// A number of a material that is an expression of position.
struct MaterialField {
  std::string_view key;  ///< its path, as in the table of keys
  std::size_t component = 0;
  Formula formula{};
};

enum class Distribution { three_point, normal, weibull };

/// How the factor on a grain's strength is drawn.
struct RandomSpec {
  Distribution distribution = Distribution::three_point;
  double spread = 0;
  double modulus = 0;  ///< Weibull's
};

/// The engineering constants in a material's own axes.
struct OrthotropicSpec {
  std::array<double, 3> young{};
  std::array<double, 3> poisson{};  ///< 12, 13, 23
  std::array<double, 3> shear{};    ///< 12, 13, 23. The last is 0 unless it is given
};

/// A material's axes, and the ratios of its properties along the first to those across it.
struct AxesSpec {
  std::array<double, 3> first{1, 0, 0};
  std::array<double, 3> second{};  ///< 0 unless it is given
  double toughness_ratio = 1;
  double strength_ratio = 1;
  double shear_ratio = 1;

  [[nodiscard]] bool has_ratios() const { return toughness_ratio != 1 || strength_ratio != 1 || shear_ratio != 1; }
};

/// The strengths of a material on the planes that are parallel to an interface.
struct WeakPlane {
  std::array<double, 3> normal{};  ///< a unit vector
  double tensile = 0;
  double shear = 0;  ///< 0 unless it is given
};

}  // namespace amrc
