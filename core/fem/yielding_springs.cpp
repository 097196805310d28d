#include "fem/yielding_springs.hpp"

#include <algorithm>
#include <variant>

namespace amrc {
namespace {

// These are in units of the yield stress. Stronger springs raise a coarse mesh's limit load, and weaker ones slow
// Newton's method.
constexpr double spring_strength = 0.3;
constexpr double spring_hardening = 0.3;
constexpr double finite_spring_hardening = 20;  // with 5, the cells under a punch buckle against each other

constexpr double on_surface = 1e-8;  // of the strength; a committed force is this close, despite rounding

}  // namespace

template <std::size_t Dim>
YieldingSprings<Dim>::YieldingSprings(const Body<Dim>& body, std::size_t cell, const Fields& fields,
                                      std::span<const double> u)
    : springs_(body, cell), weights_(body.space.facets->weights(cell)), pulls_(springs_.offsets(u)) {
  const double* slips = &fields[field::spring_slip][cell * (Dim + 1) * Dim];
  for (std::size_t facet = 0; facet <= Dim; ++facet) {
    std::copy_n(slips + facet * Dim, Dim, slips_[facet].begin());
    pulls_[facet] = springs_.stiffness(facet) * (pulls_[facet] - slips_[facet]);
  }
  across_slip_.fill(1);
  const auto* metal = std::get_if<Metal>(&body.material(cell).solid);
  if (metal == nullptr) return;

  degradation_ = body.degradation(cell, fields.v());
  // A broken cell's springs stay elastic. That goes by the start of the step, or sweeps could cycle across the switch.
  if (body.degradation(cell, fields[field::previous_v]) <= metal->traits.slack_below) return;
  const std::span<const double> history = fields[field::plastic_state];
  const Plasticity& law = metal->plasticity;
  const double stress = law.yield_stress(PlasticState<Dim>::read(history.subspan(cell * PlasticState<Dim>::size)));
  const double hardening = metal->traits.finite_strain ? finite_spring_hardening : spring_hardening;
  const CellGeometry<Dim>& geometry = body.geometry[cell];
  for (std::size_t facet = 0; facet <= Dim; ++facet) {
    const double per_size = norm(geometry.gradients[facet]);
    const double force = stress * geometry.volume * per_size;
    yield(facet, spring_strength * force, hardening * force * per_size / springs_.stiffness(facet));
  }
}

/// The radial return, with kinematic hardening. `hardening` is in units of the spring's stiffness.
template <std::size_t Dim>
void YieldingSprings<Dim>::yield(std::size_t facet, double strength, double hardening) {
  const double stiffness = springs_.stiffness(facet);
  const Vector<Dim> back_force = (hardening * stiffness) * slips_[facet];
  const Vector<Dim> relative = pulls_[facet] - back_force;
  const double size = norm(relative);
  if (!(size > (1 - on_surface) * strength)) return;
  const Vector<Dim>& direction = directions_[facet] = (1 / size) * relative;
  const double slip = (size > (1 + on_surface) * strength ? size - strength : 0) / ((1 + hardening) * stiffness);
  slips_[facet] += slip * direction;
  pulls_[facet] += -(stiffness * slip) * direction;
  work_ += slip * (strength + dot(back_force, direction) + hardening * stiffness * slip / 2);
  across_slip_[facet] = 1 - stiffness * slip / size;
  along_slip_[facet] = across_slip_[facet] - hardening / (1 + hardening);
}

template <std::size_t Dim>
double YieldingSprings<Dim>::add_forces(std::span<double> forces) const {
  Corners<Dim> pulls{};
  double energy = 0;
  for (std::size_t facet = 0; facet <= Dim; ++facet) {
    pulls[facet] = degradation_ * pulls_[facet];
    energy += dot(pulls[facet], pulls_[facet]) / (2 * springs_.stiffness(facet));
  }
  springs_.add_pulls(pulls, forces);
  return energy;
}

template <std::size_t Dim>
void YieldingSprings<Dim>::add_tangent(double secant, std::span<double> matrix) const {
  constexpr std::size_t width = 2 * (Dim + 1) * Dim;
  for (std::size_t facet = 0; facet <= Dim; ++facet) {
    const double stiffness = degradation_ * springs_.stiffness(facet);
    Matrix<Dim> block{};
    for (std::size_t i = 0; i < Dim; ++i) {
      block[i] = (-stiffness * (1 - secant) * along_slip_[facet] * directions_[facet][i]) * directions_[facet];
      block[i][i] += stiffness * across_slip_[facet];
    }
    // The spring's ends are its facet, which takes the place of the opposite vertex here, and the other vertices.
    const auto first_of = [&](std::size_t a) { return Dim * (a == facet ? a : Dim + 1 + a); };
    Vector<Dim + 1> weights = -1 * weights_[facet];
    weights[facet] = 1;
    for (std::size_t a = 0; a <= Dim; ++a)
      for (std::size_t b = 0; b <= Dim; ++b)
        for (std::size_t entry = 0; entry < Dim * Dim; ++entry)
          matrix[(first_of(a) + entry / Dim) * width + first_of(b) + entry % Dim] +=
              weights[a] * weights[b] * block[entry / Dim][entry % Dim];
  }
}

template class YieldingSprings<2>;
template class YieldingSprings<3>;

}  // namespace amrc
