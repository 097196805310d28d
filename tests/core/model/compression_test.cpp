#include "model/compression.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <random>

namespace amrc::test {
namespace {

template <std::size_t Dim>
Gradient<Dim> random_strain(std::mt19937& random, const Elasticity& law) {
  std::uniform_real_distribution<double> entry(-1, 1);
  Gradient<Dim> strain{.out_of_plane = law.third_axis * entry(random)};
  for (Vector<Dim>& row : strain.tensor) std::ranges::generate(row, [&] { return entry(random); });
  return strain;
}

/// The stress is the slope of the energy, and the tangent that of the stress.
template <std::size_t Dim, class Part>
void expect_derivatives(const Part& part, const Gradient<Dim>& strain, const Gradient<Dim>& change,
                        const Gradient<Dim>& probe) {
  const auto slope_of = [&](const auto& value) {
    return (value((1e-6 * change).add(1, strain)) - value((-1e-6 * change).add(1, strain))) / 2e-6;
  };
  EXPECT_NEAR(contract(part(strain)(strain), change),
              slope_of([&](const Gradient<Dim>& at) { return contract(part(at)(at), at) / 2; }), 1e-6);
  EXPECT_NEAR(contract(part(strain)(change), probe),
              slope_of([&](const Gradient<Dim>& at) { return contract(part(at)(at), probe); }), 1e-6);
}

template <std::size_t Dim>
void check_parts(std::optional<Plane> plane) {
  const Elasticity law = Elasticity::from(3, 0.3, plane);
  std::mt19937 random(7);
  const Vector<Dim> normal{0.6, 0.8};
  std::vector<Gradient<Dim>> strains = {law.identity<Dim>(), -1 * law.identity<Dim>()};
  for (const double sign : {1, -1}) {  // in 3D, with two equal eigenvalues
    strains.push_back(sign * law.identity<Dim>());
    for (std::size_t i = 0; i < Dim; ++i) strains.back().tensor[i] += (-1.5 * sign * normal[i]) * normal;
  }
  std::generate_n(std::back_inserter(strains), 30, [&] { return random_strain<Dim>(random, law); });
  for (const Gradient<Dim>& strain : strains) {
    const Gradient<Dim> change = random_strain<Dim>(random, law);
    const Gradient<Dim> probe = random_strain<Dim>(random, law);
    expect_derivatives(
        [&](const auto& at) { return Compression<Dim>(CompressionLaw<Dim>::across(law, normal, normal), at); }, strain,
        change, probe);
    expect_derivatives([&](const auto& at) { return Compression<Dim>(CompressionLaw<Dim>::volumetric(law), at); },
                       strain, change, probe);
    expect_derivatives([&](const auto& at) { return Compression<Dim>(CompressionLaw<Dim>::spectral(law), at); }, strain,
                       change, probe);

    // What is tension in a strain is compression in its opposite.
    const double energy = contract(law.stress(strain), strain);
    EXPECT_NEAR(contract(Compression<Dim>(CompressionLaw<Dim>::spectral(law), strain)(strain), strain) +
                    contract(Compression<Dim>(CompressionLaw<Dim>::spectral(law), -1 * strain)(strain), strain),
                energy, 1e-12);
    EXPECT_LE(contract(Compression<Dim>(CompressionLaw<Dim>::across(law, normal, normal), strain)(strain), strain),
              energy);
  }
  const Gradient<Dim> squeeze = -1 * law.identity<Dim>();
  EXPECT_NEAR(Compression<Dim>(CompressionLaw<Dim>::volumetric(law), squeeze)(squeeze).i1(), law.stress(squeeze).i1(),
              1e-12);
}

TEST(Compression, TangentsMatchFiniteDifferencesAlsoAtRepeatedEigenvalues) {
  check_parts<2>(Plane::stress);
  check_parts<2>(Plane::axisymmetric);
  check_parts<3>(std::nullopt);
}

}  // namespace
}  // namespace amrc::test
