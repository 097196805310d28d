#include "linear/recalled_map.hpp"

#include <gtest/gtest.h>

#include <numeric>
#include <random>

namespace amrc::test {
namespace {

/// Applies running sums to 100 inputs from a space of that dimension, and counts how often they were really taken.
int count_work(int dimension) {
  int calls = 0;
  RecalledMap map([&](std::span<double> values) {
    ++calls;
    std::partial_sum(values.begin(), values.end(), values.begin());
  });
  std::mt19937 random(dimension);
  for (int round = 0; round < 100; ++round) {
    std::vector<double> values(40, 0);
    for (int wave = 1; wave <= dimension; ++wave) {
      const double height = std::normal_distribution()(random) / wave / wave;
      for (std::size_t i = 0; i < values.size(); ++i) values[i] += height * std::sin(wave * double(i));
    }
    std::vector<double> expected(values.size());
    std::partial_sum(values.begin(), values.end(), expected.begin());
    map.apply(values);
    for (std::size_t i = 0; i < values.size(); ++i) EXPECT_NEAR(values[i], expected[i], 1e-12);
  }
  return calls;
}

TEST(RecalledMap, WorksOnlyOnWhatIsNew) {
  EXPECT_EQ(count_work(0), 0);
  EXPECT_EQ(count_work(3), 3);
  EXPECT_EQ(count_work(30), 100);
}

}  // namespace
}  // namespace amrc::test
