#include "model/surfaces/mohr_coulomb.hpp"

#include <fmt/format.h>

#include <random>

#include "support/simulate.hpp"

namespace amrc::test {
namespace {

/// Whether a block of graphite, under tractions in the ratio of `state`, breaks within 1 % of the expected stress.
bool breaks_at(const Vector<2>& state, const std::string& second_strength, double expected) {
  const std::string loads = fmt::format(
      "[[boundary]]\non = 'right'\ntraction = ['{0} * t', 0]\n[[boundary]]\non = 'top'\ntraction = [0, '{1} * t']\n",
      state[0], state[1]);
  const Case spec = parse(
      block(rollers() + loads),
      {"model={plane = 'stress', length = 1e-4}", "adapt.mode=off", "mesh.size=0.5", "mesh.scale=1e-4",
       "material=[{young = 9800, poisson = 0.13, toughness = 0.091, surface = 'mohr-coulomb', tensile_strength = 27, " +
           second_strength + "}]",
       fmt::format("time={{times = [{}, {}]}}", 0.99 * expected, 1.01 * expected)});
  Stopwatch stopwatch;
  const auto simulation = Simulation::create(spec, load_mesh(spec), {}, stopwatch);
  EXPECT_EQ(simulation->advance().v_min, 1);
  try {
    simulation->advance();
  } catch (const std::runtime_error& error) {
    return std::string(error.what()).find("broke apart") != std::string::npos;
  }
  return false;
}

// On the pyramid through 27 and 77, the shear strength is 27 * 77 / (27 + 77), and the equibiaxial one is 27.
TEST(MohrCoulomb, ABlockBreaksAtItsStrengths) {
  for (const char* second : {"compressive_strength = 77", "shear_strength = 19.99", "hydrostatic_strength = 41.58"})
    for (const auto& [state, strength] :
         {std::pair{Vector<2>{1, 0}, 27.0}, {{0, -1}, 77}, {{1, -1}, 19.99}, {{1, 1}, 27}, {{-1, -1}, 77}})
      EXPECT_TRUE(breaks_at(state, second, strength)) << second << " at " << strength;
}

template <std::size_t Dim>
void expect_gradient_of_value() {
  const MohrCoulomb surface{0.7, -0.2};
  std::mt19937 random(3);
  const auto draw = [&] {
    std::uniform_real_distribution<double> entry(-1, 1);
    Stress<Dim> stress{.out_of_plane = Dim == 2 ? entry(random) : 0};
    for (std::size_t i = 0; i < Dim; ++i)
      for (std::size_t j = 0; j <= i; ++j) stress.tensor[i][j] = stress.tensor[j][i] = entry(random);
    return stress;
  };
  for (int trial = 0; trial < 50; ++trial) {
    const Stress<Dim> stress = draw();
    const Stress<Dim> way = draw();
    const double change =
        surface.value(Stress<Dim>(stress).add(1e-6, way)) - surface.value(Stress<Dim>(stress).add(-1e-6, way));
    EXPECT_NEAR(contract(surface.gradient(stress), way), change / 2e-6, 1e-6);
  }
}

TEST(MohrCoulomb, ItsGradientMatchesFiniteDifferences) {
  expect_gradient_of_value<2>();
  expect_gradient_of_value<3>();
}

TEST(MohrCoulomb, AShearStrengthAboveTheTensileOneIsRefused) {
  const std::string material =
      "material=[{young = 1, poisson = 0, toughness = 1, surface = 'mohr-coulomb', tensile_strength = 27, "
      "shear_strength = 28}]";
  EXPECT_THAT(mistake_in([&] { parse(plate(), {material}); }), testing::HasSubstr("forms no strength surface"));
}

}  // namespace
}  // namespace amrc::test
