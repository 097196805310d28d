#pragma once

#include <array>
#include <optional>

#include "model/log_strain.hpp"
#include "model/plasticity.hpp"
#include "model/solids/material_point.hpp"

namespace amrc {

template <std::size_t Dim>
class MetalResponse;

/// Plasticity, of which v degrades the stress and the yield stress alike, so that the return map does not depend on v.
/// Its history is the PlasticState at the start of the step. Its energy is the elastic one.
struct Metal {
  /// `resistance` is the crack model's, or 0 without fracture. Keeps a reference to `given`.
  static Metal from(const ModelSpec& model, const MaterialSpec& given, double resistance);

  static constexpr std::size_t history_size(std::size_t dimension) {
    return dimension == 2 ? PlasticState<2>::size : PlasticState<3>::size;
  }

  template <std::size_t Dim>
  [[nodiscard]] Response<Dim> degraded(const MaterialPoint<Dim>& point) const {
    return MetalResponse<Dim>(*this, point).degraded();
  }

  template <std::size_t Dim>
  [[nodiscard]] Stress<Dim> true_stress(const MaterialPoint<Dim>& point) const {
    return MetalResponse<Dim>(*this, point).true_stress();
  }

  template <std::size_t Dim>
  [[nodiscard]] Response<Dim> driving(const MaterialPoint<Dim>& point) const {
    return MetalResponse<Dim>(*this, point).driving();
  }

  /// The derivative of the nominal stress by g. That of the driving energy differs from it.
  template <std::size_t Dim>
  [[nodiscard]] Stress<Dim> energy_slope(const MaterialPoint<Dim>& point) const {
    return MetalResponse<Dim>(*this, point).nominal_stress();
  }

  /// The derivative of the driving energy by grad u.
  template <std::size_t Dim>
  [[nodiscard]] Stress<Dim> driving_slope(const MaterialPoint<Dim>& point) const;

  template <std::size_t Dim, class Force>
  [[nodiscard]] static Stress<Dim> strength_slope(const MaterialPoint<Dim>& /*point*/, const Force& /*force*/) {
    return {};
  }

  /// The strain that the plasticity is written in. An inverted cell has none at finite strain.
  template <std::size_t Dim>
  [[nodiscard]] std::optional<Tensor<Dim>> strain(const Gradient<Dim>& gradient) const;

  /// The energy that drives v, from the sum W of the tensile energy and the weighted work. Up to the threshold it is in
  /// proportion to W, and reaches the level at which AT1 breaks. All of W beyond the threshold adds to it.
  [[nodiscard]] double driving_energy(double sum) const;

  SolidTraits traits;
  Plasticity plasticity;
  double critical_energy = 0;  ///< that level, 3 Gc / (16 eps)
  double threshold = 0;
};

/// The derivatives of a nominal stress by each entry of grad u.
template <std::size_t Dim>
struct Moduli {
  std::array<std::array<Stress<Dim>, Dim>, Dim> in_plane{};
  Stress<Dim> hoop{};
};

/// A metal at one point.
///
/// A broken cell is stretched and turned at will, and Newton's method would leave its nodes adrift. So the last part of
/// g is slack, as in rubber: it is a linear spring of about the yield stress, which fades out in intact material. At
/// finite strain, so is all of an inverted cell.
template <std::size_t Dim>
class MetalResponse {
 public:
  /// Keeps a reference to the law.
  MetalResponse(const Metal& law, const MaterialPoint<Dim>& point);

  [[nodiscard]] const ReturnMap<Dim>& map() const { return map_; }
  [[nodiscard]] Stress<Dim> nominal_stress() const;  ///< not degraded

  [[nodiscard]] Response<Dim> degraded() const;
  [[nodiscard]] Stress<Dim> true_stress() const;
  [[nodiscard]] Response<Dim> driving() const;

  /// Of the degraded stress. What makes them indefinite is of the size of the stress, so `stiffening` adds a Laplacian
  /// in units of that.
  [[nodiscard]] Moduli<Dim> moduli(double secant, double stiffening) const;

 private:
  MetalResponse(const Metal& law, const MaterialPoint<Dim>& point, const PlasticState<Dim>& before);

  const Metal& law_;
  Gradient<Dim> gradient_;
  std::optional<LogStrain<Dim>> finite_;  ///< empty at small strain, and in an inverted cell
  ReturnMap<Dim> map_;
  double solid_part_ = 0;  ///< of g
  double slack_modulus_ = 0;
};

}  // namespace amrc
