#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <span>

#include "model/elasticity.hpp"

namespace amrc {

/// What a metal remembers. Checkpoints hold it in this order.
template <std::size_t Dim>
struct PlasticState {
  Tensor<Dim> strain{};  ///< the strain at which there is no stress
  Stress<Dim> back_stress{};
  double equivalent_strain = 0;  ///< p
  double weighted_work = 0;      ///< the plastic work, as it counts towards damage

  static constexpr std::size_t size = 2 * (Dim * Dim + 1) + 2;

  static PlasticState read(std::span<const double> history) {
    std::array<double, size> values{};
    std::ranges::copy(history.first(size), values.begin());
    return std::bit_cast<PlasticState>(values);
  }
  void write(std::span<double> history) const {
    std::ranges::copy(std::bit_cast<std::array<double, size>>(*this), history.begin());
  }
};

/// The plasticity of von Mises, with isotropic and linear kinematic hardening:
///   sigma = C : (e - ep),   sqrt(3 J2(sigma - b)) <= yield stress(p),   db = 2/3 H dep,   dp = sqrt(2/3) |dep|
struct Plasticity {
  /// The plastic work per volume. It includes the energy that hardening stores.
  template <std::size_t Dim>
  [[nodiscard]] double work(const PlasticState<Dim>& state) const;

  template <std::size_t Dim>
  [[nodiscard]] double yield_stress(const PlasticState<Dim>& state) const;

  const MetalSpec* given = nullptr;
  double mu = 0;
  double bulk = 0;
  bool plane_stress = false;
};

/// One step of backward Euler from a state to a strain: the radial return.
template <std::size_t Dim>
class ReturnMap {
 public:
  /// In plane stress, the strain out of the plane is found, and the given one is ignored.
  ReturnMap(const Plasticity& law, const PlasticState<Dim>& before, const Tensor<Dim>& strain);

  /// Whether the stress is on the yield surface, where the tangent is that of further flow.
  [[nodiscard]] bool is_yielding() const { return along_flow_ > 0; }
  /// Whether it has got there by flow in this step.
  [[nodiscard]] bool has_flowed() const { return flow_ > 0; }

  [[nodiscard]] const Stress<Dim>& stress() const { return stress_; }
  [[nodiscard]] double energy() const;
  /// The energy, less that of a compression of the volume.
  [[nodiscard]] double tensile_energy() const;
  [[nodiscard]] double thickness_strain() const { return before_.strain.out_of_plane + trial_.out_of_plane; }
  [[nodiscard]] PlasticState<Dim> state() const;

  /// The consistent tangent times a symmetric change of the strain. As `secant` goes from 0 to 1, that turns into the
  /// secant, which is as stiff along the flow as across it. Before any flow, the secant is elastic.
  [[nodiscard]] Stress<Dim> stress_change(const Tensor<Dim>& change, double secant) const;

 private:
  void project();
  void free_thickness();
  [[nodiscard]] Stress<Dim> constrained_change(const Tensor<Dim>& change, double secant) const;

  Plasticity law_;
  PlasticState<Dim> before_;
  double yield_stress_;  ///< before the step
  double slope_;         ///< its derivative by p
  Tensor<Dim> trial_;    ///< the elastic strain, if nothing were to flow
  Stress<Dim> stress_;
  Tensor<Dim> direction_;  ///< of the flow, with a norm of 1
  double flow_ = 0;        ///< the growth of p
  // The tangent is K I (x) I + 2 mu (across_flow dev - along_flow n (x) n).
  double across_flow_ = 1;
  double along_flow_ = 0;
};

}  // namespace amrc
