#include "physics/load_path.hpp"

#include <gmock/gmock.h>

namespace amrc::test {
namespace {

using testing::DoubleNear;
using testing::Pointwise;

Loading along_a_line(double s) { return {.displacement = {1 + 2 * s, 0}, .force = {0, 1e6 * s}}; }

std::vector<double> parabola(double s) { return {1 + 2 * s, 3 - s + 5 * s * s}; }

class LoadPathTest : public testing::Test {
 protected:
  LoadPathTest() {
    for (const double s : {0.1, 0.2, 0.4}) path.record(along_a_line(s), parabola(s));
  }

  Halo halo;
  LoadPath path{halo};
};

TEST_F(LoadPathTest, AParabolaIsContinuedExactlyInUnevenSteps) {
  for (const double s : {0.5, 0.7, 0.8}) {
    EXPECT_THAT(path.extrapolate(along_a_line(s)), testing::Optional(Pointwise(DoubleNear(1e-12), parabola(s))));
    path.record(along_a_line(s), parabola(s));
  }
}

TEST_F(LoadPathTest, ALoadingThatTurnsRestsOrLeapsGetsNoGuess) {
  for (const double s : {0.2, 0.4, 2.0}) EXPECT_FALSE(path.extrapolate(along_a_line(s))) << s;
  EXPECT_FALSE(path.extrapolate({along_a_line(0.6).displacement, along_a_line(0.4).force}));
  EXPECT_FALSE(path.extrapolate({along_a_line(0.4).displacement, along_a_line(0.6).force}));
  path.forget();
  EXPECT_FALSE(path.extrapolate(along_a_line(0.6)));
}

}  // namespace
}  // namespace amrc::test
