#pragma once

#include "fem/body.hpp"
#include "fem/damping.hpp"

namespace amrc {

/// Every cell of a body at finite strain has this law.
template <std::size_t Dim>
const Hyperelasticity& rubber_of(const Body<Dim>& body, std::size_t cell) {
  return std::get<Rubber>(body.material(cell).solid).law;
}

/// Writes a cell's tangent at finite strain into the first rows and columns of a matrix of that width.
template <std::size_t Dim>
void write_finite_tangent(const CellGeometry<Dim>& geometry, const DegradedDeformation<Dim>& local, Damping damping,
                          std::size_t width, std::span<double> matrix) {
  const Deformation<Dim> law = damping.convex ? local.deformation.convex() : local.deformation;
  const auto& gradients = geometry.gradients;
  for (std::size_t a = 0; a <= Dim; ++a)
    for (std::size_t b = a; b <= Dim; ++b) {
      const Vector<2> hoop = Dim == 2 ? Vector<2>{geometry.hoop[a], geometry.hoop[b]} : Vector<2>{};
      const Matrix<Dim> block = local.is_slack() ? Matrix<Dim>{} : law.tangent(gradients[a], gradients[b], hoop);
      const double isotropic =
          (local.slack_modulus + local.solid_part * local.mu * damping.laplacian) * dot(gradients[a], gradients[b]);
      for (std::size_t i = 0; i < Dim; ++i)
        for (std::size_t k = 0; k < Dim; ++k)
          matrix[(a * Dim + i) * width + b * Dim + k] = matrix[(b * Dim + k) * width + a * Dim + i] =
              geometry.volume * (local.solid_part * block[i][k] + (i == k ? isotropic : 0));
      matrix[b * Dim * width + a * Dim] = matrix[a * Dim * width + b * Dim] +=
          geometry.volume * local.slack_modulus * hoop[0] * hoop[1];
    }
}

/// The springs that tie a cell's facets to its vertices. They are not degraded: a crack opens without stretching them.
template <std::size_t Dim>
class Springs {
 public:
  /// Keeps a reference to the body, which must have facets.
  Springs(const Body<Dim>& body, std::size_t cell) : body_(body), cell_(cell), stiffness_() {
    const CellGeometry<Dim>& geometry = body.geometry[cell];
    constexpr double of_metal =
        3;  // its springs yield, so they can be stiff enough to keep a coarse mesh from being soft
    const double modulus = body.problem.spec.model.stabilisation.value * body.material(cell).elasticity.mu *
                           (std::holds_alternative<Metal>(body.material(cell).solid) ? of_metal : 1);
    for (std::size_t a = 0; a <= Dim; ++a)
      stiffness_[a] = modulus * geometry.volume * dot(geometry.gradients[a], geometry.gradients[a]);
  }

  [[nodiscard]] double stiffness(std::size_t facet) const { return stiffness_[facet]; }
  [[nodiscard]] Corners<Dim> offsets(std::span<const double> u) const {
    return body_.space.facets->offsets(body_.mesh.cells[cell_], cell_, u);
  }

  /// Returns their energy.
  [[nodiscard]] double add_forces(std::span<const double> u, std::span<double> forces) const {
    Corners<Dim> pulls = offsets(u);
    double energy = 0;
    for (std::size_t a = 0; a <= Dim; ++a) {
      energy += stiffness_[a] / 2 * dot(pulls[a], pulls[a]);
      pulls[a] = stiffness_[a] * pulls[a];
    }
    add_pulls(pulls, forces);
    return energy;
  }

  /// Adds the force in each facet's spring to both of its ends.
  void add_pulls(const Corners<Dim>& pulls, std::span<double> forces) const {
    add_vectors(forces, body_.space.nodes.cells[cell_], 1, pulls);
    Corners<Dim> reactions{};
    for (std::size_t facet = 0; facet <= Dim; ++facet)
      for (std::size_t a = 0; a <= Dim; ++a)
        reactions[a] += body_.space.facets->weights(cell_)[facet][a] * pulls[facet];
    add_vectors(forces, body_.mesh.cells[cell_], -1, reactions);
  }

  /// To a matrix over the cell's facets and then its vertices.
  void add_tangent(std::span<double> matrix) const {
    constexpr std::size_t nodes = 2 * (Dim + 1);
    for (std::size_t facet = 0; facet <= Dim; ++facet) {
      Vector<nodes> weights{};
      weights[facet] = 1;
      for (std::size_t a = 0; a <= Dim; ++a) weights[Dim + 1 + a] = -body_.space.facets->weights(cell_)[facet][a];
      for (std::size_t row = 0; row < nodes * Dim; ++row)
        for (std::size_t b = 0; b < nodes; ++b)
          matrix[(row * nodes + b) * Dim + row % Dim] += stiffness_[facet] * weights[row / Dim] * weights[b];
    }
  }

 private:
  const Body<Dim>& body_;
  std::size_t cell_;
  Vector<Dim + 1> stiffness_;
};

/// Adds the forces of a cell, which is in the state `local` at `u`, and of its springs. Returns their energy.
template <std::size_t Dim>
double add_inner_forces(const Body<Dim>& body, std::size_t cell, const DegradedDeformation<Dim>& local,
                        std::span<const double> u, std::span<double> forces) {
  const Response<Dim> state = local.response();
  add_vectors(forces, body.space.nodes.cells[cell], 1, nodal_forces(body.space.geometry[cell], state.stress));
  return state.energy * body.geometry[cell].volume +
         (body.space.facets ? Springs<Dim>(body, cell).add_forces(u, forces) : 0);
}

}  // namespace amrc
