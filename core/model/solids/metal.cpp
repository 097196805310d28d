#include "model/solids/metal.hpp"

#include <algorithm>
#include <cmath>

#include "input/metal_spec.hpp"

namespace amrc {
namespace {

constexpr double slack_below = 1e-4;

template <std::size_t Dim>
Tensor<Dim> symmetric_part(Tensor<Dim> tensor) {
  for (std::size_t i = 0; i < Dim; ++i)
    for (std::size_t j = 0; j < i; ++j)
      tensor.tensor[i][j] = tensor.tensor[j][i] = (tensor.tensor[i][j] + tensor.tensor[j][i]) / 2;
  return tensor;
}

template <std::size_t Dim>
std::optional<LogStrain<Dim>> log_strain(const Metal& law, const Gradient<Dim>& gradient) {
  constexpr double least_volume = 1e-6;  // below this, the least stretch is lost in rounding
  if (!law.traits.finite_strain || !(LogStrain<Dim>::volume(gradient) > least_volume)) return std::nullopt;
  return LogStrain<Dim>(gradient);
}

}  // namespace

Metal Metal::from(const ModelSpec& model, const MaterialSpec& given, double resistance) {
  return {{.finite_strain = model.finite_strain, .plastic = true, .slack_below = slack_below},
          {given.metal.get(), given.young / (2 * (1 + given.poisson)), given.young / (3 * (1 - 2 * given.poisson)),
           model.plane.value == Plane::stress},
          resistance / 2,
          given.metal->damage_threshold > 0 ? given.metal->damage_threshold : resistance / 2};
}

double Metal::driving_energy(double sum) const {
  return sum < threshold ? critical_energy * sum / threshold : critical_energy + sum - threshold;
}

template <std::size_t Dim>
std::optional<Tensor<Dim>> Metal::strain(const Gradient<Dim>& gradient) const {
  if (!traits.finite_strain) return symmetric_part(gradient);
  const std::optional<LogStrain<Dim>> finite = log_strain(*this, gradient);
  return finite ? std::optional(finite->strain()) : std::nullopt;
}

/// Finite differences are good enough, since this slope only steers the extrapolation of sweeps.
template <std::size_t Dim>
Stress<Dim> Metal::driving_slope(const MaterialPoint<Dim>& point) const {
  constexpr double of_yield_strain = 1e-5;
  const double step = of_yield_strain * plasticity.given->hardening.initial_stress() / plasticity.mu;
  const double here = driving(point).energy;
  const auto slope_by = [&](const Gradient<Dim>& change) {
    MaterialPoint<Dim> moved = point;
    moved.gradient.add(step, change);
    return (driving(moved).energy - here) / step;
  };
  Stress<Dim> slope;
  for (std::size_t entry = 0; entry < Dim * Dim; ++entry) {
    Gradient<Dim> change;
    change.tensor[entry / Dim][entry % Dim] = 1;
    slope.tensor[entry / Dim][entry % Dim] = slope_by(change);
  }
  if (point.gradient.out_of_plane != 0) slope.out_of_plane = slope_by({.out_of_plane = 1});
  return slope;
}

template <std::size_t Dim>
MetalResponse<Dim>::MetalResponse(const Metal& law, const MaterialPoint<Dim>& point)
    : MetalResponse(law, point, PlasticState<Dim>::read(point.history)) {}

template <std::size_t Dim>
MetalResponse<Dim>::MetalResponse(const Metal& law, const MaterialPoint<Dim>& point, const PlasticState<Dim>& before)
    : law_(law),
      gradient_(point.gradient),
      finite_(log_strain(law, gradient_)),
      map_(law.plasticity, before,
           finite_ ? finite_->strain() : (law.traits.finite_strain ? before.strain : symmetric_part(gradient_))) {
  const bool is_inverted = law.traits.finite_strain && !finite_;
  const double slack_part = is_inverted ? point.degradation : std::min(point.degradation, slack_below);
  solid_part_ = (point.degradation - slack_part) / (1 - slack_below);
  slack_modulus_ = slack_part * (is_inverted ? 1 : std::max(1 - point.degradation, 0.0)) *
                   law.plasticity.given->hardening.initial_stress();
}

template <std::size_t Dim>
Stress<Dim> MetalResponse<Dim>::nominal_stress() const {
  return finite_ ? finite_->nominal(map_.stress()) : map_.stress();
}

template <std::size_t Dim>
Response<Dim> MetalResponse<Dim>::degraded() const {
  return {gradient_, (solid_part_ * nominal_stress()).add(slack_modulus_, gradient_),
          solid_part_ * map_.energy() + slack_modulus_ / 2 * contract(gradient_, gradient_)};
}

template <std::size_t Dim>
Stress<Dim> MetalResponse<Dim>::true_stress() const {
  if (!finite_) return solid_part_ * map_.stress();
  const double thinning = law_.plasticity.plane_stress ? std::exp(map_.thickness_strain()) : 1;
  return (solid_part_ / (thinning * LogStrain<Dim>::volume(gradient_))) * finite_->kirchhoff(map_.stress());
}

template <std::size_t Dim>
Response<Dim> MetalResponse<Dim>::driving() const {
  return {gradient_, map_.stress(), law_.driving_energy(map_.tensile_energy() + map_.state().weighted_work)};
}

template <std::size_t Dim>
Moduli<Dim> MetalResponse<Dim>::moduli(double secant, double stiffening) const {
  const auto curvatures = finite_ ? finite_->curvatures() : typename LogStrain<Dim>::Curvatures{};
  const double added = stiffening * std::sqrt(contract(map_.stress(), map_.stress()));
  const auto slope_by = [&](const Gradient<Dim>& change) {
    const Tensor<Dim> strain = finite_ ? finite_->strain_change(change) : symmetric_part(change);
    Stress<Dim> stress = map_.stress_change(strain, secant);

    if (finite_) stress = finite_->nominal(stress).add(1, finite_->nominal_change(map_.stress(), curvatures, change));
    if (added > 0) stress.add(added, finite_ ? finite_->laplacian(change) : change);
    return (solid_part_ * stress).add(slack_modulus_, change);
  };
  Moduli<Dim> all;
  for (std::size_t entry = 0; entry < Dim * Dim; ++entry) {
    Gradient<Dim> change;
    change.tensor[entry / Dim][entry % Dim] = 1;
    all.in_plane[entry / Dim][entry % Dim] = slope_by(change);
  }
  if (Dim == 2 && !law_.plasticity.plane_stress) all.hoop = slope_by({.out_of_plane = 1});
  return all;
}

template Stress<2> Metal::driving_slope(const MaterialPoint<2>&) const;
template Stress<3> Metal::driving_slope(const MaterialPoint<3>&) const;
template std::optional<Tensor<2>> Metal::strain(const Gradient<2>&) const;
template std::optional<Tensor<3>> Metal::strain(const Gradient<3>&) const;
template class MetalResponse<2>;
template class MetalResponse<3>;

}  // namespace amrc
