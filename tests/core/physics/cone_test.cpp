#include "physics/cone.hpp"

#include <gtest/gtest.h>

#include <random>

namespace amrc {
namespace {

/// Leads a cone from one strain to another, whose stress -Z must be its negative part.
template <std::size_t N>
void expect_negative_part(std::mt19937& random) {
  std::normal_distribution<double> normal;
  Matrix<N> start{};
  Matrix<N> end{};
  for (std::size_t k = 0; k < N * N; ++k) {
    start[k / N][k % N] = normal(random);
    end[k / N][k % N] = normal(random);
  }
  Cone<N> cone(start, 10);  // the method needs a first gap above the square of the way
  EXPECT_NEAR(cone.gap(), 10, 1e-12);

  Matrix<N> stress{};
  for (int step = 0; step < 100 && cone.gap() > 1e-11; ++step) {
    stress = {};
    cone.linearise(0.2 * cone.gap(), [&](double slope, double constant, const Vector<N>& a, const Vector<N>& b) {
      const double size = slope * (dot(a, end * b) + dot(b, end * a)) / 2 + constant;
      for (std::size_t i = 0; i < N; ++i) stress[i] += (size * a[i] / 2) * b + (size * b[i] / 2) * a;
    });
    cone.take_step(std::min(1.0, 0.9 / std::max(cone.find_step(end), 0.1)));
  }
  const auto [values, vectors] = Spectrum<N>(end);
  for (std::size_t i = 0; i < N; ++i)
    EXPECT_LT(norm(stress * vectors[i] - std::min(values[i], 0.0) * vectors[i]), 1e-5) << N << " rows";
}

TEST(Cone, ItsPathEndsAtTheNegativePartOfTheStrain) {
  std::mt19937 random(3);
  for (int draw = 0; draw < 50; ++draw) {
    expect_negative_part<1>(random);
    expect_negative_part<2>(random);
    expect_negative_part<3>(random);
  }
}

}  // namespace
}  // namespace amrc
