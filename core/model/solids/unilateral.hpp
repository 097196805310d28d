#pragma once

#include <algorithm>

#include "model/compression.hpp"
#include "model/solids/linear_elastic.hpp"

namespace amrc {

/// Which way the crack in a cell faces. Both vectors are 0 far from cracks.
template <std::size_t Dim>
struct CrackFrame {
  Vector<Dim> normal{};
  Vector<Dim> gap{};  ///< the direction in which the opening is measured

  static CrackFrame read(std::span<const double> history) {
    CrackFrame frame;
    std::ranges::copy(history.first(Dim), frame.normal.begin());
    std::ranges::copy(history.subspan(Dim, Dim), frame.gap.begin());
    return frame;
  }

  void write(std::span<double> history) const {
    std::ranges::copy(normal, history.begin());
    std::ranges::copy(gap, history.begin() + Dim);
  }
};

/// Hooke's law, of which v leaves a compressive part whole: W = g W0 + (1 - g) W-. Its history is a CrackFrame.
struct Unilateral {
  static constexpr SolidTraits traits{};
  static constexpr std::size_t history_size(std::size_t dimension) { return 2 * dimension; }

  LinearElastic intact;
  Split split = Split::none;
  bool closure = false;

  /// W-. A split would lock a band of coarse broken cells, whose strain is mostly shear however the
  /// crack opens, so that band closes by its normal alone.
  template <std::size_t Dim>
  [[nodiscard]] CompressionLaw<Dim> compression_law(const MaterialPoint<Dim>& point) const {
    const auto [normal, gap] = CrackFrame<Dim>::read(point.history);
    if (split == Split::none || (closure && normal != Vector<Dim>{}) || point.in_coarse_band)
      return CompressionLaw<Dim>::across(intact.elasticity, normal, gap);
    return split == Split::spectral ? CompressionLaw<Dim>::spectral(intact.elasticity)
                                    : CompressionLaw<Dim>::volumetric(intact.elasticity);
  }

  /// The tangent of W-.
  template <std::size_t Dim>
  [[nodiscard]] Compression<Dim> compression(const MaterialPoint<Dim>& point) const {
    return {compression_law(point), point.gradient};
  }

  template <std::size_t Dim>
  [[nodiscard]] Response<Dim> degraded(const MaterialPoint<Dim>& point) const {
    const Response<Dim> response = intact.degraded(point);
    return point.degradation < 1 ? plus_compression(response, 1 - point.degradation, point) : response;
  }

  template <std::size_t Dim>
  [[nodiscard]] Stress<Dim> true_stress(const MaterialPoint<Dim>& point) const {
    return degraded(point).stress;
  }

  template <std::size_t Dim>
  [[nodiscard]] Response<Dim> driving(const MaterialPoint<Dim>& point) const {
    Response<Dim> response = intact.driving(point);
    response.energy = std::max(plus_compression(response, -1, point).energy, 0.0);
    return response;
  }

  template <std::size_t Dim>
  [[nodiscard]] Stress<Dim> energy_slope(const MaterialPoint<Dim>& point) const {
    return plus_compression(intact.driving(point), -1, point).stress;
  }

  template <std::size_t Dim, class Force>
  [[nodiscard]] Stress<Dim> strength_slope(const MaterialPoint<Dim>& point, const Force& force) const {
    const Response<Dim> state = driving(point);
    const auto [by_stress, by_energy] = force.slope(state.stress, state.energy);
    return intact.elasticity.chain_rule(by_stress).add(by_energy, energy_slope(point));
  }

 private:
  template <std::size_t Dim>
  [[nodiscard]] Response<Dim> plus_compression(Response<Dim> response, double factor,
                                               const MaterialPoint<Dim>& point) const {
    const Stress<Dim> stress = compression(point)(point.gradient);
    response.stress.add(factor, stress);
    response.energy += factor * contract(stress, point.gradient) / 2;
    return response;
  }
};

}  // namespace amrc
