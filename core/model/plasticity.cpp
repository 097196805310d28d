#include "model/plasticity.hpp"

#include <cmath>
#include <limits>

#include "input/metal_spec.hpp"

namespace amrc {
namespace {

constexpr double root_of_three_halves = 1.2247448713915890;
constexpr double on_surface = 1e-8;       // of the yield stress; a committed stress is this close, despite rounding
constexpr double least_hardening = 1e-6;  // of mu, in the tangent alone, which perfect plasticity would leave singular

template <std::size_t Dim>
Tensor<Dim> deviator(Tensor<Dim> tensor) {
  return tensor.add(-tensor.i1() / 3, unit_tensor<Dim>());
}

}  // namespace

template <std::size_t Dim>
double Plasticity::work(const PlasticState<Dim>& state) const {
  const double modulus = given->kinematic_modulus;
  const double stored = modulus > 0 ? 3 * contract(state.back_stress, state.back_stress) / (4 * modulus) : 0;
  return given->hardening.at(state.equivalent_strain).work + stored;
}

template <std::size_t Dim>
double Plasticity::yield_stress(const PlasticState<Dim>& state) const {
  return given->hardening.at(state.equivalent_strain).stress;
}

template <std::size_t Dim>
ReturnMap<Dim>::ReturnMap(const Plasticity& law, const PlasticState<Dim>& before, const Tensor<Dim>& strain)
    : law_(law), before_(before), trial_(Tensor<Dim>(strain).add(-1, before.strain)) {
  const HardeningCurve::Point start = law.given->hardening.at(before.equivalent_strain);
  yield_stress_ = start.stress;
  slope_ = start.slope;
  law.plane_stress ? free_thickness() : project();
}

template <std::size_t Dim>
void ReturnMap<Dim>::project() {
  const double mu = law_.mu;
  stress_ = (2 * mu) * deviator(trial_);
  const Stress<Dim> relative = Stress<Dim>(stress_).add(-1, before_.back_stress);
  const double size = root_of_three_halves * std::sqrt(contract(relative, relative));
  stress_.add(law_.bulk * trial_.i1(), unit_tensor<Dim>());
  flow_ = along_flow_ = 0;
  across_flow_ = 1;
  if (!(size > (1 - on_surface) * yield_stress_)) return;

  const double kinematic = law_.given->kinematic_modulus;
  double slope = slope_;
  if (size > (1 + on_surface) * yield_stress_) {
    const double modulus = 3 * mu + kinematic;
    const HardeningCurve::Point end =
        law_.given->hardening.reaching(size + modulus * before_.equivalent_strain, modulus);
    flow_ = (size - end.stress) / modulus;
    slope = end.slope;
  }
  direction_ = (root_of_three_halves / size) * relative;
  stress_.add(-2 * mu * root_of_three_halves * flow_, direction_);
  across_flow_ = 1 - 3 * mu * flow_ / size;
  const double hardening = slope + kinematic;
  along_flow_ = across_flow_ - std::max(hardening / (3 * mu + hardening), least_hardening * across_flow_);
}

/// The stress out of the plane rises with its strain, so Newton's method is safe within a bracket.
template <std::size_t Dim>
void ReturnMap<Dim>::free_thickness() {
  constexpr int most_iterations = 60;
  constexpr double tolerance = 1e-12;  // of the trial stress
  const double lambda = law_.bulk - 2 * law_.mu / 3;
  double& unknown = trial_.out_of_plane;
  unknown = -lambda / (lambda + 2 * law_.mu) * trace(trial_.tensor);
  const double negligible = tolerance * (law_.mu + law_.bulk) * std::sqrt(contract(trial_, trial_));
  double low = -std::numeric_limits<double>::infinity();
  double high = std::numeric_limits<double>::infinity();
  project();
  for (int iteration = 0; iteration < most_iterations && std::abs(stress_.out_of_plane) > negligible; ++iteration) {
    (stress_.out_of_plane > 0 ? high : low) = unknown;
    unknown -= stress_.out_of_plane / constrained_change({.out_of_plane = 1}, 0).out_of_plane;
    if (unknown < low || unknown > high) unknown = (low + high) / 2;
    project();
  }
  stress_.out_of_plane = 0;
}

template <std::size_t Dim>
double ReturnMap<Dim>::energy() const {
  return stress_.j2() / (2 * law_.mu) + stress_.i1() * stress_.i1() / (18 * law_.bulk);
}

template <std::size_t Dim>
double ReturnMap<Dim>::tensile_energy() const {
  return stress_.i1() < 0 ? stress_.j2() / (2 * law_.mu) : energy();
}

template <std::size_t Dim>
PlasticState<Dim> ReturnMap<Dim>::state() const {
  PlasticState<Dim> after = before_;
  if (!has_flowed()) return after;
  after.strain.add(root_of_three_halves * flow_, direction_);
  after.back_stress.add(law_.given->kinematic_modulus * flow_ / root_of_three_halves, direction_);
  after.equivalent_strain += flow_;
  const double triaxiality = stress_.i1() / (3 * std::sqrt(3 * stress_.j2()));
  after.weighted_work += law_.given->weight(triaxiality) * (law_.work(after) - law_.work(before_));
  return after;
}

template <std::size_t Dim>
Stress<Dim> ReturnMap<Dim>::constrained_change(const Tensor<Dim>& change, double secant) const {
  Stress<Dim> result = (2 * law_.mu * across_flow_) * deviator(change);
  result.add(-2 * law_.mu * (1 - secant) * along_flow_ * contract(direction_, change), direction_);
  return result.add(law_.bulk * change.i1(), unit_tensor<Dim>());
}

template <std::size_t Dim>
Stress<Dim> ReturnMap<Dim>::stress_change(const Tensor<Dim>& change, double secant) const {
  Stress<Dim> result = constrained_change(change, secant);
  if (!law_.plane_stress) return result;
  const Stress<Dim> by_thickness = constrained_change({.out_of_plane = 1}, secant);
  return result.add(-result.out_of_plane / by_thickness.out_of_plane, by_thickness);
}

template double Plasticity::work(const PlasticState<2>&) const;
template double Plasticity::work(const PlasticState<3>&) const;
template double Plasticity::yield_stress(const PlasticState<2>&) const;
template double Plasticity::yield_stress(const PlasticState<3>&) const;
template class ReturnMap<2>;
template class ReturnMap<3>;

}  // namespace amrc
