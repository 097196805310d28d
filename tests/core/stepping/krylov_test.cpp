#include <gtest/gtest.h>

#include "stepping/acceleration.hpp"

namespace amrc::test {
namespace {

/// Plain sweeps crawl from 0.6 to 0.5, and then settle at 0.45. What leaps below 0.4 is thrown back, and returns in
/// four sweeps: time enough for a radius that regrows at a steady rate to leap as far again.
double sweep_with_a_trap(double v) {
  if (v > 0.6) return std::max(v - 0.1, 0.6);
  if (v > 0.5) return v - 1e-3;
  return v > 0.4 ? 0.45 : 1;
}

TEST(Krylov, DoesNotOvershootInACycle) {
  const Halo halo{.owned = {1}};
  const std::unique_ptr<Accelerator> krylov = make_krylov(halo);
  std::vector<double> v = {0.6};
  std::vector<double> u;
  for (int sweeps = 0; sweeps < 60; ++sweeps) {  // plain ones need 100
    const std::vector<double> output = {sweep_with_a_trap(v[0])};
    const auto derivative = [slope = v[0] > 0.5 && v[0] <= 0.6 ? 1.0 : 0.0](std::span<const double> direction) {
      return std::vector{slope * direction[0]};
    };
    v = krylov->next(
        {.input = v, .output = output, .displacement = u, .imbalance = {}, .derivative = [&] { return derivative; }});
  }
  EXPECT_DOUBLE_EQ(v[0], 0.45);
}

}  // namespace
}  // namespace amrc::test
