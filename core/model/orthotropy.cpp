#include <algorithm>
#include <numbers>

#include "model/elasticity.hpp"
#include "model/spectrum.hpp"

namespace amrc {
namespace {

/// The axes of the components xx, yy, zz, xy, yz, xz.
constexpr std::array<std::array<std::size_t, 2>, 6> pairs = {{{0, 0}, {1, 1}, {2, 2}, {0, 1}, {1, 2}, {0, 2}}};

/// The components that a tensor has in Dim dimensions come first.
template <std::size_t Dim>
constexpr std::size_t component_count = Dim == 2 ? 4 : 6;

template <std::size_t Dim>
Vector<6> flattened(const Tensor<Dim>& tensor) {
  Vector<6> flat = tensor.components();
  for (std::size_t k = 3; k < component_count<Dim>; ++k) {
    const auto [i, j] = pairs[k];
    flat[k] = (tensor.tensor[i][j] + tensor.tensor[j][i]) * (std::numbers::sqrt2 / 2);
  }
  return flat;
}

template <std::size_t Dim>
Tensor<Dim> times(const Matrix<6>& matrix, const Tensor<Dim>& tensor) {
  const Vector<6> flat = flattened(tensor);
  Tensor<Dim> product;
  for (std::size_t k = 0; k < component_count<Dim>; ++k) {
    double sum = 0;
    for (std::size_t l = 0; l < component_count<Dim>; ++l) sum += matrix[k][l] * flat[l];
    const auto [i, j] = pairs[k];
    if (i == Dim) {
      product.out_of_plane = sum;
    } else {
      product.tensor[i][j] = product.tensor[j][i] = k < 3 ? sum : sum * (std::numbers::sqrt2 / 2);
    }
  }
  return product;
}

void add_square(Matrix<6>& matrix, double factor, const Vector<6>& mode) {
  for (std::size_t k = 0; k < mode.size(); ++k) matrix[k] += (factor * mode[k]) * mode;
}

}  // namespace

Matrix<3> axes_of(const MaterialSpec& given) {
  constexpr double least_sine = 1e-6;
  const auto unit = [](const Vector<3>& vector) { return (1 / norm(vector)) * vector; };
  if (!(norm(given.axes.first) > 0)) throw InputError({given.where, "its axis is 0", "Give a direction"});
  const Vector<3> first = unit(given.axes.first);
  Vector<3> second = given.axes.second;
  if (second == Vector<3>{})
    second = first[0] == 0 && first[1] == 0 ? Vector<3>{1, 0, 0} : Vector<3>{-first[1], first[0], 0};
  const Vector<3> third = cross(first, unit(second));
  if (norm(third) < least_sine)
    throw InputError({given.where, "its second_axis lies along its axis", "Give a direction across it"});
  return {first, cross(unit(third), first), unit(third)};
}

/// The matrices are sums over the eigentensors of the compliance: three of normal stress, and three of shear.
Orthotropy::Orthotropy(const MaterialSpec& given, std::optional<Plane> plane) {
  const auto& [young, poisson, shear] = given.orthotropic.value();
  const Matrix<3> axes = axes_of(given);
  const auto add_mode = [&](double compliance, const Vector<6>& mode) {
    if (!(compliance > 0))
      throw InputError({given.where, "with these Poisson's ratios the orthotropic material is not stable",
                        "Check their order: nu12 is the contraction along axis 2 under a stress along axis 1, and is "
                        "below sqrt(e1 / e2)"});
    largest_modulus_ = std::max(largest_modulus_, 1 / compliance);
    add_square(compliance_, compliance, mode);
    add_square(stiffness_, 1 / compliance, mode);
    add_square(root_, 1 / std::sqrt(compliance), mode);
  };
  const std::size_t stressed_axes = plane == Plane::stress ? 2 : 3;
  const Vector<3> shears = {shear[0], shear[1], shear[2] > 0 ? shear[2] : young[1] / (2 * (1 + poisson[2]))};
  Matrix<3> normal{};
  for (std::size_t j = 0; j < stressed_axes; ++j) {
    normal[j][j] = 1 / young[j];
    for (std::size_t i = 0; i < j; ++i) {
      normal[i][j] = normal[j][i] = -poisson[i + j - 1] / young[i];
      add_mode(1 / (2 * shears[i + j - 1]), std::numbers::sqrt2 * flattened(symmetric_product(axes[i], axes[j])));
    }
  }
  const Spectrum<3> spectrum(normal);
  for (std::size_t k = 0; k < stressed_axes; ++k) {
    Vector<6> mode{};
    for (std::size_t i = 0; i < 3; ++i) mode += spectrum.vectors[k][i] * flattened(symmetric_product(axes[i], axes[i]));
    add_mode(spectrum.values[k], mode);
  }
}

template <std::size_t Dim>
Stress<Dim> Orthotropy::stress(Gradient<Dim> gradient) const noexcept {
  return times(stiffness_, gradient);
}

template <std::size_t Dim>
Gradient<Dim> Orthotropy::strain(Stress<Dim> stress) const noexcept {
  return times(compliance_, stress);
}

template <std::size_t Dim>
Tensor<Dim> Orthotropy::root_times(Tensor<Dim> tensor) const {
  return times(root_, tensor);
}

Elasticity Elasticity::from(const MaterialSpec& given, std::optional<Plane> plane) {
  if (!given.orthotropic) return from(given.young, given.poisson, plane);
  Elasticity law = from(std::ranges::min(given.orthotropic->young), 0, plane);
  law.orthotropy = std::make_shared<Orthotropy>(given, plane);
  law.mu = std::min(given.orthotropic->shear[0], given.orthotropic->shear[1]);
  law.lambda = law.orthotropy->largest_modulus() - 2 * law.mu;
  return law;
}

template Stress<2> Orthotropy::stress(Gradient<2>) const noexcept;
template Stress<3> Orthotropy::stress(Gradient<3>) const noexcept;
template Gradient<2> Orthotropy::strain(Stress<2>) const noexcept;
template Gradient<3> Orthotropy::strain(Stress<3>) const noexcept;
template Tensor<2> Orthotropy::root_times(Tensor<2>) const;
template Tensor<3> Orthotropy::root_times(Tensor<3>) const;

}  // namespace amrc
