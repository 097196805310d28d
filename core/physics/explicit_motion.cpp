#include "physics/explicit_motion.hpp"

#include <cmath>

#include "linear/dense.hpp"
#include "parallel/shared_failure.hpp"
#include "physics/cell_weights.hpp"

namespace amrc {
namespace {

/// The method's constants, for the spectral radius rho at the highest frequency that it is given.
struct HulbertChung {
  explicit HulbertChung(double rho)
      : lag((2 * rho - 1) / (1 + rho)),
        beta((5 - 3 * rho) / ((1 + rho) * (1 + rho) * (2 - rho))),
        gamma(1.5 - lag),
        highest((1 + rho) * std::sqrt(2 - rho)) {}

  double lag;  ///< M ((1 - lag) a1 + lag a0) = f0 - K u0
  double beta;
  double gamma;
  double highest;  ///< that frequency times the step, a little below the limit of stability
};

/// A bound on u . K u of an intact cell, for nodal displacements whose squares add up to 1.
template <std::size_t Dim>
double stiffness_bound(const CellGeometry<Dim>& geometry, const Elasticity& law) {
  double squares = 2 * dot(geometry.hoop, geometry.hoop);
  for (const Vector<Dim>& gradient : geometry.gradients) squares += dot(gradient, gradient);
  return geometry.volume * squares *
         (law.orthotropy ? law.orthotropy->largest_modulus() : std::max(law.lambda, 0.0) + 2 * law.mu);
}

/// The body at one v.
template <std::size_t Dim>
struct LumpedBody {
  [[gnu::flatten]] LumpedBody(const Body<Dim>& of, std::span<const double> v)
      : body(of), degradations(of.degradations(v)), inverse_masses(of.node_count(), 0) {
    std::vector<double> sums(2 * body.node_count(), 0);  // per node: the mass, and the bound on the stiffness
    for (std::size_t cell = 0; cell < body.cell_count(); ++cell) {
      const double mass = Moments<Dim>::first * body.mass(cell, v);
      const double stiffness =
          degradations[cell] * stiffness_bound(body.geometry[cell], body.material(cell).elasticity);
      for (const std::size_t node : body.mesh.cells[cell]) {
        sums[2 * node] += mass;
        sums[2 * node + 1] += stiffness;
      }
    }
    body.mesh.halo.sum(sums, 2);
    for (std::size_t node = 0; node < inverse_masses.size(); ++node) {
      inverse_masses[node] = sums[2 * node] > 0 ? 1 / sums[2 * node] : 0;
      frequency = std::max(frequency, sums[2 * node + 1] * inverse_masses[node]);
    }
    frequency = std::sqrt(body.mesh.comm().max(frequency));
  }

  [[gnu::flatten]] void subtract_inner_forces(std::span<const double> u, std::span<double> forces) const {
    for (std::size_t cell = 0; cell < degradations.size(); ++cell)
      add_vectors(forces, body.mesh.cells[cell], -degradations[cell], body.forces(cell, u));
  }

  const Body<Dim>& body;
  std::vector<double> degradations;
  std::vector<double> inverse_masses;  ///< per node
  double frequency = 0;                ///< no mode has a higher one
};

}  // namespace

template <std::size_t Dim>
void move_explicitly(const Body<Dim>& body, const ExplicitStep& step, const Motion& motion) {
  constexpr double most_parts = 1e8;
  const HulbertChung method((1 - step.alpha) / (1 + step.alpha));
  const LumpedBody<Dim> lumped(body, step.v);
  const double parts = std::max(std::ceil(step.duration * lumped.frequency / method.highest), 1.0);
  if (!(parts < most_parts))
    throw SharedFailure(
        R"(a step is over 1e8 times the stable one. Check the units of time and density, or remove model.scheme)");
  const double part = step.duration / parts;

  const Halo& halo = body.mesh.halo;
  std::vector<double> loads = halo.own_share(step.from.force);
  std::vector<double> rise = halo.own_share(step.to.force);
  add_scaled(rise, -1, loads);
  for (std::size_t cell = 0; cell < step.eigenstrain.size(); ++cell)
    CellWeights{lumped.degradations[cell]}.add_expansion(body, cell, step.eigenstrain[cell], loads);
  const std::span<const std::uint8_t> fixed = body.space.fixed;
  for (std::size_t i = 0; i < fixed.size(); ++i)
    if (fixed[i] != 0) {
      const double speed = (step.to.displacement[i] - motion.u[i]) / step.duration;
      motion.acceleration[i] = (speed - std::exchange(motion.velocity[i], speed)) / step.duration;
    }

  std::vector<double> forces;
  for (int done = 0; done < static_cast<int>(parts); ++done) {
    forces = loads;
    add_scaled(forces, done / parts, rise);
    lumped.subtract_inner_forces(motion.u, forces);
    halo.sum(forces, Dim);
    const double gain = 1 / (1 - method.lag);
    for (std::size_t i = 0; i < fixed.size(); ++i) {
      motion.u[i] += part * motion.velocity[i];
      if (fixed[i] != 0) continue;
      const double before = motion.acceleration[i];
      const double after = motion.acceleration[i] =
          gain * (forces[i] * lumped.inverse_masses[i / Dim] - method.lag * before);
      motion.u[i] += part * part * ((0.5 - method.beta) * before + method.beta * after);
      motion.velocity[i] += part * ((1 - method.gamma) * before + method.gamma * after);
    }
  }
}

template void move_explicitly(const Body<2>&, const ExplicitStep&, const Motion&);
template void move_explicitly(const Body<3>&, const ExplicitStep&, const Motion&);

}  // namespace amrc
