#pragma once

#include "fem/body.hpp"
#include "fem/damping.hpp"

namespace amrc {

/// The energy of one cell at finite strain, and its derivatives.
///
/// A broken cell is stretched and sheared at will, and the law's barrier against inversion would rule Newton's steps
/// for no gain. So the last ten-thousandth of g is slack: it has the energy mu / 2 |grad u|^2, which any u may have.
template <std::size_t Dim>
class FiniteCell {
 public:
  static constexpr double slack_below = 1e-4;

  /// If `may_invert`, an inverted cell is slack throughout. Otherwise its energy is infinite.
  FiniteCell(const Material& material, const Gradient<Dim>& gradient, double degradation, bool may_invert = true)
      : gradient_(gradient),
        deformation_(material.rubber, gradient),
        solid_(deformation_.inverted() && may_invert ? 0 : std::max(degradation - slack_below, 0.0)),
        mu_(material.rubber.mu),
        slack_modulus_((degradation - solid_) * mu_) {}

  [[nodiscard]] const Deformation<Dim>& deformation() const { return deformation_; }
  [[nodiscard]] bool is_slack() const { return solid_ == 0; }

  /// Degraded.
  [[nodiscard]] Strained<Dim> strained() const {
    Strained<Dim> state{gradient_, slack_modulus_ * gradient_, slack_modulus_ / 2 * contract(gradient_, gradient_)};
    if (is_slack()) return state;
    state.energy += deformation_.inverted() ? std::numeric_limits<double>::infinity() : solid_ * deformation_.energy();
    state.stress.add(solid_, deformation_.nominal_stress());
    return state;
  }

  /// Writes the tangent into the first rows and columns of a matrix of that width.
  void write_tangent(const Shape<Dim>& shape, Damping damping, std::size_t width, std::span<double> matrix) const {
    const Deformation<Dim> law = damping.convex ? deformation_.convex() : deformation_;
    for (std::size_t a = 0; a <= Dim; ++a)
      for (std::size_t b = a; b <= Dim; ++b) {
        const Vector<2> hoop = Dim == 2 ? Vector<2>{shape.hoop[a], shape.hoop[b]} : Vector<2>{};
        const Matrix<Dim> block =
            is_slack() ? Matrix<Dim>{} : law.tangent(shape.gradients[a], shape.gradients[b], hoop);
        const double isotropic =
            (slack_modulus_ + solid_ * mu_ * damping.laplacian) * dot(shape.gradients[a], shape.gradients[b]);
        for (std::size_t i = 0; i < Dim; ++i)
          for (std::size_t k = 0; k < Dim; ++k)
            matrix[(a * Dim + i) * width + b * Dim + k] = matrix[(b * Dim + k) * width + a * Dim + i] =
                shape.volume * (solid_ * block[i][k] + (i == k ? isotropic : 0));
        matrix[b * Dim * width + a * Dim] = matrix[a * Dim * width + b * Dim] +=
            shape.volume * slack_modulus_ * hoop[0] * hoop[1];
      }
  }

 private:
  Gradient<Dim> gradient_;
  Deformation<Dim> deformation_;
  double solid_;
  double mu_;
  double slack_modulus_;
};

/// The springs that tie a cell's facets to its vertices. They are not degraded: a crack opens without stretching them.
template <std::size_t Dim>
class Springs {
 public:
  /// Keeps a reference to the body, which must have facets.
  Springs(const Body<Dim>& body, std::size_t cell) : body_(body), cell_(cell), stiffness_() {
    const Shape<Dim>& shape = body.shapes[cell];
    const double modulus = body.model().stabilisation.value * body.material(cell).rubber.mu;
    for (std::size_t a = 0; a <= Dim; ++a)
      stiffness_[a] = modulus * shape.volume * dot(shape.gradients[a], shape.gradients[a]);
  }

  /// Returns their energy.
  [[nodiscard]] double add_forces(std::span<const double> u, std::span<double> forces) const {
    Corners<Dim> pulls = body_.facets->offsets(body_.mesh.cells[cell_], cell_, u);
    double energy = 0;
    for (std::size_t a = 0; a <= Dim; ++a) {
      energy += stiffness_[a] / 2 * dot(pulls[a], pulls[a]);
      pulls[a] = stiffness_[a] * pulls[a];
    }
    add_vectors(forces, body_.u_mesh().cells[cell_], 1, pulls);
    Corners<Dim> reactions{};
    for (std::size_t facet = 0; facet <= Dim; ++facet)
      for (std::size_t a = 0; a <= Dim; ++a) reactions[a] += body_.facets->weights(cell_)[facet][a] * pulls[facet];
    add_vectors(forces, body_.mesh.cells[cell_], -1, reactions);
    return energy;
  }

  /// To a matrix over the cell's facets and then its vertices.
  void add_tangent(std::span<double> matrix) const {
    constexpr std::size_t nodes = 2 * (Dim + 1);
    for (std::size_t facet = 0; facet <= Dim; ++facet) {
      Vector<nodes> weights{};
      weights[facet] = 1;
      for (std::size_t a = 0; a <= Dim; ++a) weights[Dim + 1 + a] = -body_.facets->weights(cell_)[facet][a];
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
double add_inner_forces(const Body<Dim>& body, std::size_t cell, const FiniteCell<Dim>& local,
                        std::span<const double> u, std::span<double> forces) {
  const Strained<Dim> state = local.strained();
  add_vectors(forces, body.u_mesh().cells[cell], 1, nodal_forces(body.u_shape(cell), state.stress));
  return state.energy * body.shapes[cell].volume + (body.facets ? Springs<Dim>(body, cell).add_forces(u, forces) : 0);
}

}  // namespace amrc
