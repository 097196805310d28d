#pragma once

#include <cstdint>
#include <span>
#include <utility>

#include "mesh/simplex.hpp"
#include "model/material.hpp"

namespace amrc {

/// Exact means over a simplex of products of a linear field v and the shape functions N.
template <std::size_t Dim>
struct Moments {
  static constexpr double first = 1.0 / (Dim + 1);
  static constexpr double second = first / (Dim + 2);
  static constexpr double third = second / (Dim + 3);

  explicit Moments(const Vector<Dim + 1>& values) : v(values), squares(dot(values, values)) {
    for (const double value : values) sum += value;
  }

  [[nodiscard]] double of_v() const { return first * sum; }
  [[nodiscard]] double of_vv() const { return second * (sum * sum + squares); }
  [[nodiscard]] static double of_nn(std::size_t a, std::size_t b) { return a == b ? 2 * second : second; }
  [[nodiscard]] double of_vn(std::size_t a) const { return second * (sum + v[a]); }
  [[nodiscard]] double of_vvn(std::size_t a) const { return third * (sum * sum + squares + 2 * v[a] * (sum + v[a])); }
  [[nodiscard]] double of_vnn(std::size_t a, std::size_t b) const {
    return (a == b ? 2 * third : third) * (sum + v[a] + v[b]);
  }

  Vector<Dim + 1> v;
  double sum = 0;
  double squares = 0;
};

/// The vectors at a cell's nodes, from an array with Dim values per node.
template <std::size_t Dim>
Corners<Dim> vectors_at(std::span<const double> values, const Cell<Dim>& cell) {
  Corners<Dim> local{};
  for (std::size_t a = 0; a <= Dim; ++a)
    for (std::size_t i = 0; i < Dim; ++i) local[a][i] = values[cell[a] * Dim + i];
  return local;
}

/// Adds `factor` times the vectors `local` to an array with Dim values per node.
template <std::size_t Dim>
void add_vectors(std::span<double> values, const Cell<Dim>& cell, double factor, const Corners<Dim>& local) {
  for (std::size_t a = 0; a <= Dim; ++a)
    for (std::size_t i = 0; i < Dim; ++i) values[cell[a] * Dim + i] += factor * local[a][i];
}

/// Whether any of the cell's unknowns is marked, in an array with Dim marks per node.
template <std::size_t Dim>
bool touches(const Cell<Dim>& cell, std::span<const std::uint8_t> marks) {
  int marked = 0;
  for (const int node : cell)
    for (std::size_t i = 0; i < Dim; ++i) marked += marks[node * Dim + i];
  return marked > 0;
}

/// The gradient of the displacement that has the values `u` at a cell's nodes.
template <std::size_t Dim>
Gradient<Dim> gradient_of(const CellGeometry<Dim>& geometry, const Corners<Dim>& u) {
  return {geometry.gradient(u), Dim == 2 ? dot(geometry.hoop, {u[0][0], u[1][0], u[2][0]}) : 0};
}

/// f_a = integral of stress : grad N_a
template <std::size_t Dim>
Corners<Dim> nodal_forces(const CellGeometry<Dim>& geometry, const Stress<Dim>& stress) {
  Corners<Dim> forces{};
  for (std::size_t a = 0; a <= Dim; ++a) {
    forces[a] = geometry.volume * (stress.tensor * geometry.gradients[a]);
    if constexpr (Dim == 2) forces[a][0] += geometry.volume * geometry.hoop[a] * stress.out_of_plane;
  }
  return forces;
}

/// Adds the hoop strain's part to a ring's stiffness. The moduli include the volume.
template <std::size_t Dim>
void add_hoop_stiffness(const CellGeometry<Dim>& geometry, double lambda, double mu, std::span<double> matrix) {
  for (std::size_t row = 0; row < 6; ++row)
    for (std::size_t b = 0; b < 3; ++b) {
      const double own = row % 2 == 0 ? (lambda / 2 + mu) * geometry.hoop[row / 2] : 0;
      const double coupling = geometry.hoop[b] * (lambda * geometry.gradients[row / 2][row % 2] + own);
      matrix[row * 6 + 2 * b] += coupling;
      matrix[2 * b * 6 + row] += coupling;
    }
}

/// The stiffness column by column, as the forces of each unit displacement.
template <std::size_t Dim>
[[gnu::noinline]] void write_orthotropic_stiffness(const CellGeometry<Dim>& geometry, const Orthotropy& law,
                                                   double degradation, std::span<double> matrix) {
  constexpr std::size_t width = (Dim + 1) * Dim;
  for (std::size_t column = 0; column < width; ++column) {
    Corners<Dim> u{};
    u[column / Dim][column % Dim] = degradation;
    const Corners<Dim> forces = nodal_forces(geometry, law.stress(gradient_of(geometry, u)));
    for (std::size_t row = column; row < width; ++row)
      matrix[row * width + column] = matrix[column * width + row] = forces[row / Dim][row % Dim];
  }
}

/// K_aibj = g integral of (lambda N_a,i N_b,j + mu N_a,j N_b,i + mu delta_ij grad N_a . grad N_b)
template <std::size_t Dim>
void write_stiffness(const CellGeometry<Dim>& geometry, const Elasticity& law, double degradation,
                     std::span<double> matrix) {
  if (law.orthotropy) return write_orthotropic_stiffness(geometry, *law.orthotropy, degradation, matrix);
  const double lambda = degradation * geometry.volume * law.lambda;
  const double mu = degradation * geometry.volume * law.mu;
  const std::array<Vector<Dim>, Dim + 1> grad = geometry.gradients;  // a copy cannot alias the matrix
  constexpr std::size_t width = (Dim + 1) * Dim;
  for (std::size_t a = 0; a <= Dim; ++a)
    for (std::size_t b = 0; b <= a; ++b) {
      const double along = dot(grad[a], grad[b]);
      for (std::size_t i = 0; i < Dim; ++i)
        for (std::size_t j = 0; j < Dim; ++j)
          matrix[(b * Dim + j) * width + a * Dim + i] = matrix[(a * Dim + i) * width + b * Dim + j] =
              lambda * grad[a][i] * grad[b][j] + mu * (grad[a][j] * grad[b][i] + (i == j ? along : 0));
    }
  if (geometry.is_ring()) add_hoop_stiffness(geometry, lambda, mu, matrix);
}

/// The consistent mass matrix of a cell of that mass, times nodal vectors.
template <std::size_t Dim>
Corners<Dim> mass_times(double mass, Corners<Dim> vectors) {
  const Vector<Dim> sum = (Dim + 1) * centroid(vectors);
  for (Vector<Dim>& vector : vectors) vector = (mass * Moments<Dim>::second) * (sum + vector);
  return vectors;
}

/// Adds a cell's consistent mass matrix to a matrix with Dim unknowns per node.
template <std::size_t Dim>
void add_mass(double mass, std::span<double> matrix) {
  for (std::size_t a = 0; a <= Dim; ++a)
    for (std::size_t b = 0; b <= Dim; ++b)
      for (std::size_t i = 0; i < Dim; ++i)
        matrix[((a * Dim + i) * (Dim + 1) + b) * Dim + i] += mass * Moments<Dim>::of_nn(a, b);
}

/// One cell's part of the phase-field equation, at fixed displacement.
template <std::size_t Dim>
struct PhaseCell {
  const CellGeometry<Dim>& geometry;
  const CrackModel& law;
  Drive drive;
  double residual_stiffness;
  Moments<Dim> mean;
  bool is_convex = false;  ///< whether the tangent leaves out what is concave in the cohesive model

  /// The mean of (v^2 + eta) N_a.
  [[nodiscard]] double degradation(std::size_t a) const { return mean.of_vvn(a) + residual_stiffness * mean.first; }

  /// The factor of v in the equation.
  [[nodiscard]] double linear() const { return drive.elastic + drive.toughness_factor * law.recovery; }

  /// The derivative by v of the equation's local terms, without those of the strength and the resistance.
  [[nodiscard]] double curvature() const {
    return law.profile.is_cohesive ? drive.elastic * std::max(softening()[1], 0.0) : linear();
  }

  /// dg / dv_a
  [[nodiscard]] Vector<Dim + 1> degradation_slope() const {
    Vector<Dim + 1> slope{};
    for (std::size_t a = 0; a <= Dim; ++a) slope[a] = 2 * mean.of_vn(a);
    if (law.profile.is_cohesive) slope.fill(law.softening.a1 * softening()[0] * mean.first);
    return slope;
  }

  /// The residual's derivatives by the volume times W, and by the volume times the force's own term.
  [[nodiscard]] std::pair<Vector<Dim + 1>, Vector<Dim + 1>> drive_weights() const {
    if (law.profile.is_cohesive) return {{}, (1 / law.softening.a1) * degradation_slope()};
    Vector<Dim + 1> by_strength{};
    for (std::size_t a = 0; a <= Dim; ++a) by_strength[a] = degradation(a);
    return {drive.elastic > 0 ? degradation_slope() : Vector<Dim + 1>{}, by_strength};
  }

  /// r_a = integral of (2 s W v + a (v^2 + eta) - R) N_a + k grad v . grad N_a
  [[nodiscard]] Vector<Dim + 1> residual() const {
    Vector<Dim + 1> r{};
    if (mean.sum == Dim + 1) {  // most cells are intact
      r.fill(geometry.volume * mean.first *
             (linear() + drive.strength * (1 + residual_stiffness) - drive.toughness_factor * law.source()));
      return r;
    }
    const Vector<Dim> flux = (drive.toughness_factor * law.diffusivity) * law.weighted(geometry.gradient(mean.v));
    if (law.profile.is_cohesive) [[unlikely]] {
      const double driven = drive.elastic * softening()[0] * mean.first;
      for (std::size_t a = 0; a <= Dim; ++a)
        r[a] = geometry.volume *
               (driven - drive.toughness_factor * law.resistance * mean.of_vn(a) + dot(flux, geometry.gradients[a]));
      return r;
    }
    for (std::size_t a = 0; a <= Dim; ++a)
      r[a] = geometry.volume * (linear() * mean.of_vn(a) + drive.strength * degradation(a) -
                                drive.toughness_factor * law.source() * mean.first + dot(flux, geometry.gradients[a]));
    return r;
  }

  /// The function of v whose gradient is the residual.
  [[nodiscard]] double potential() const {
    double local = linear() / 2 * mean.of_vv() +
                   (drive.strength * residual_stiffness - drive.toughness_factor * law.source()) * mean.of_v();
    for (std::size_t a = 0; a <= Dim; ++a) local += drive.strength / 3 * mean.v[a] * mean.of_vvn(a);
    if (law.profile.is_cohesive)
      local = drive.elastic * law.softening.value(mean.of_v()) / law.softening.a1 -
              drive.toughness_factor * law.resistance / 2 * mean.of_vv();
    const Vector<Dim> slope = geometry.gradient(mean.v);
    return geometry.volume * (local + drive.toughness_factor * law.diffusivity / 2 * dot(slope, law.weighted(slope)));
  }

  /// d r_a / d v_b
  void write_tangent(std::span<double> matrix) const {
    double of_mass = linear();
    double at_centroid = 0;
    if (law.profile.is_cohesive) [[unlikely]] {
      of_mass = is_convex ? 0 : -drive.toughness_factor * law.resistance;
      at_centroid = (is_convex ? curvature() : drive.elastic * softening()[1]) * mean.first * mean.first;
    }
    for (std::size_t a = 0; a <= Dim; ++a) {
      const Vector<Dim> slope = law.weighted(geometry.gradients[a]);
      for (std::size_t b = 0; b <= Dim; ++b)
        matrix[a * (Dim + 1) + b] =
            geometry.volume * (of_mass * mean.of_nn(a, b) + at_centroid + 2 * drive.strength * mean.of_vnn(a, b) +
                               drive.toughness_factor * law.diffusivity * dot(slope, geometry.gradients[b]));
    }
  }

  /// The two derivatives of omega at the centroid, over a1.
  [[nodiscard]] Vector<2> softening() const {
    return (1 / law.softening.a1) * law.softening.slopes(std::clamp(mean.of_v(), 0.0, 1.0));
  }
};

}  // namespace amrc
