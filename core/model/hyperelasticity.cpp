#include "model/hyperelasticity.hpp"

#include <algorithm>
#include <limits>
#include <numbers>

namespace amrc {
namespace {

/// Where a function that is negative at `low` first reaches 0, or infinity.
template <class Function>
double first_root(double low, const Function& function) {
  double high = low;
  for (; function(high) < 0; high *= 1.05) {
    if (high > 1e3) return std::numeric_limits<double>::infinity();
    low = high;
  }
  for (int halving = 0; halving < 52; ++halving) {
    const double middle = (low + high) / 2;
    (function(middle) < 0 ? low : high) = middle;
  }
  return high;
}

Vector<2> principal_stretches(const Matrix<2>& f) {
  const double sum = std::hypot(f[0][0] + f[1][1], f[0][1] - f[1][0]);
  const double difference = std::hypot(f[0][0] - f[1][1], f[0][1] + f[1][0]);
  return {(sum + difference) / 2, (sum - difference) / 2};
}

/// From the eigenvalues of F F^T, by the trigonometric solution of the cubic.
Vector<3> principal_stretches(const Matrix<3>& f) {
  const double mean = contract(f, f) / 3;
  Matrix<3> deviator{};
  for (std::size_t i = 0; i < 3; ++i) {
    deviator[i] = f * f[i];
    deviator[i][i] -= mean;
  }
  const double radius = std::sqrt(contract(deviator, deviator) / 6);
  const double cosine = radius > 0 ? dot(deviator[0], cofactors(deviator)[0]) / (2 * radius * radius * radius) : 0;
  const double angle = std::acos(std::clamp(cosine, -1.0, 1.0)) / 3;
  const double largest = std::sqrt(mean + 2 * radius * std::cos(angle));
  const double middle =
      std::sqrt(std::max(mean + 2 * radius * std::cos(angle - 2 * std::numbers::pi / 3), 1e-16 * mean));
  return {largest, middle, dot(f[0], cofactors(f)[0]) / (largest * middle)};
}

}  // namespace

Hyperelasticity::Derivatives Hyperelasticity::at(double squares, double volume) const {
  Derivatives derivatives{.energy = lame / 2 * (volume - 1) * (volume - 1) - mu * std::log(volume),
                          .h = lame * volume * (volume - 1) - mu,
                          .h_slope = lame * volume * (2 * volume - 1)};
  for (const auto& [modulus, exponent] : terms) {
    const double stiffening = exponent == 1 ? 1 : std::pow(squares / 3, exponent - 1);
    derivatives.energy += modulus / (2 * exponent) * (squares * stiffening - 3);
    derivatives.m += modulus * stiffening;
    derivatives.m_slope += modulus * (exponent - 1) * stiffening / squares;
  }
  return derivatives;
}

double Hyperelasticity::free_thickness(double squares, double area) const {
  // For a given m, the stress in z vanishes at the root of a quadratic. With neo-Hookean terms, m is constant.
  const auto root = [&](double m) {
    const double leading = m + lame * area * area;
    return (lame * area + std::sqrt(lame * lame * area * area + 4 * mu * leading)) / (2 * leading);
  };
  double thickness = root(mu);
  if (terms.size() == 1 && terms[0].exponent == 1) return thickness;
  for (int iteration = 0; iteration < 50; ++iteration) {
    const Derivatives derivatives = at(squares + thickness * thickness, area * thickness);
    const double slope = derivatives.m + 2 * derivatives.m_slope * thickness * thickness +
                         (derivatives.h_slope - derivatives.h) / (thickness * thickness);
    const double change = std::clamp(derivatives.principal(thickness) / slope, -thickness, thickness / 2);
    thickness -= change;
    if (std::abs(change) < 1e-10 * thickness) break;
  }
  return thickness;
}

double Hyperelasticity::uniaxial_energy(double stress) const {
  const auto pulled = [&](double along) {
    const auto state = [&](double across) { return at(along * along + 2 * across * across, along * across * across); };
    return state(first_root(1e-3, [&](double across) { return state(across).principal(across); }));
  };
  const double stretch = first_root(1, [&](double along) { return pulled(along).principal(along) - stress; });
  return std::isinf(stretch) ? stretch : pulled(stretch).energy;
}

double Hyperelasticity::hydrostatic_energy(double stress) const {
  const auto swollen = [&](double each) { return at(3 * each * each, each * each * each); };
  const double stretch = first_root(1, [&](double each) { return swollen(each).principal(each) - stress; });
  return std::isinf(stretch) ? stretch : swollen(stretch).energy;
}

template <std::size_t Dim>
Deformation<Dim>::Deformation(const Hyperelasticity& law, const Gradient<Dim>& gradient)
    : stretch_(gradient.tensor), inverse_(), thickness_(1 + gradient.out_of_plane), plane_stress_(law.plane_stress) {
  for (std::size_t i = 0; i < Dim; ++i) stretch_[i][i] += 1;
  inverse_ = cofactors(stretch_);
  volume_ = thickness_ > 0 ? dot(stretch_[0], inverse_[0]) : 0;
  if (inverted()) return;
  for (Vector<Dim>& row : inverse_) row = (1 / volume_) * row;
  const double squares = contract(stretch_, stretch_);
  if (plane_stress_) thickness_ = law.free_thickness(squares, volume_);
  volume_ *= thickness_;
  derivatives_ = law.at(squares + (Dim == 2 ? thickness_ * thickness_ : 0), volume_);
}

template <std::size_t Dim>
Stress<Dim> Deformation<Dim>::nominal_stress() const {
  Stress<Dim> stress{.out_of_plane = Dim == 2 && !plane_stress_ ? derivatives_.principal(thickness_) : 0};
  for (std::size_t i = 0; i < Dim; ++i) stress.tensor[i] = derivatives_.m * stretch_[i] + derivatives_.h * inverse_[i];
  return stress;
}

template <std::size_t Dim>
Stress<Dim> Deformation<Dim>::biot_stress() const {
  Stress<Dim> stress{.out_of_plane = Dim == 2 && !plane_stress_ ? derivatives_.principal(thickness_) : 0};
  const Vector<Dim> stretches = principal_stretches(stretch_);
  for (std::size_t i = 0; i < Dim; ++i) stress.tensor[i][i] = derivatives_.principal(stretches[i]);
  return stress;
}

template <std::size_t Dim>
Stress<Dim> Deformation<Dim>::cauchy_stress() const {
  Stress<Dim> stress = (1 / volume_) * nominal_stress();
  for (Vector<Dim>& row : stress.tensor) row = stretch_ * row;
  stress.out_of_plane *= thickness_;
  return stress;
}

template <std::size_t Dim>
Matrix<Dim> Deformation<Dim>::tangent(const Vector<Dim>& a, const Vector<Dim>& b, const Vector<2>& hoop) const {
  const auto& [energy, m, m_slope, h, h_slope] = derivatives_;
  const Vector<Dim> fa = stretch_ * a;
  const Vector<Dim> fb = stretch_ * b;
  const Vector<Dim> ha = inverse_ * a;
  const Vector<Dim> hb = inverse_ * b;
  Matrix<Dim> block{};
  for (std::size_t i = 0; i < Dim; ++i) {
    block[i] = (2 * m_slope * fa[i]) * fb + (h_slope * ha[i]) * hb - (h * hb[i]) * ha;
    block[i][i] += m * dot(a, b);
  }
  if (!plane_stress_ && hoop == Vector<2>{}) return block;
  const double squared = thickness_ * thickness_;
  const Vector<Dim> za = (2 * m_slope * squared) * fa + h_slope * ha;
  const Vector<Dim> zb = (2 * m_slope * squared) * fb + h_slope * hb;
  const double zz = (m + 2 * m_slope * squared) * squared + h_slope - h;
  if (plane_stress_) {  // the thickness follows, and takes its share of the stiffness away
    for (std::size_t i = 0; i < Dim; ++i) block[i] = block[i] - (za[i] / zz) * zb;
    return block;
  }
  const auto [of_a, of_b] = (1 / thickness_) * hoop;
  for (std::size_t i = 0; i < Dim; ++i) block[i][0] += of_b * za[i];
  block[0] += of_a * zb;
  block[0][0] += of_a * of_b * zz;
  return block;
}

// In principal axes, a shear has the moduli m +- h / (s_i s_j), and a stretch has at least m - h / s_i^2.
template <std::size_t Dim>
Deformation<Dim> Deformation<Dim>::convex() const {
  Deformation copy = *this;
  if (inverted()) return copy;
  auto& [energy, m, m_slope, h, h_slope] = copy.derivatives_;
  const Vector<Dim> stretches = principal_stretches(stretch_);
  const double least = Dim == 2 ? std::min(stretches.back(), thickness_) : stretches.back();
  h = std::clamp(h, -m * stretches[Dim - 2] * stretches.back(), m * least * least);
  m_slope = std::max(m_slope, 0.0);
  h_slope = std::max(h_slope + h - derivatives_.h, 0.0);  // keeps d2W/dJ2, and so the barrier against inversion
  return copy;
}

template class Deformation<2>;
template class Deformation<3>;

}  // namespace amrc
