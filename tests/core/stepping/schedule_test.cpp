// Steps, tables, probes and the stop.

#include "support/simulate.hpp"

namespace amrc::test {
namespace {

using testing::DoubleNear;
using testing::HasSubstr;
using testing::Pointwise;

Solution pull(Overrides overrides) {
  overrides.insert(overrides.begin(), {"table=[{name = 'load', points = [[0, 0], [1, 0.02], [3, 0]]}]",
                                       "boundary.2={name = 'top', on = 'top', uy = 'load(t)'}"});
  return simulate(block(rollers()), overrides);
}

void expect_times(const std::string& setting, const std::vector<double>& expected) {
  std::vector<double> times;
  for (const StepRecord& step : pull({"time=" + setting}).steps) times.push_back(step.time);
  EXPECT_THAT(times, Pointwise(DoubleNear(1e-12), expected)) << setting;
}

TEST(Schedule, EachFormGivesItsTimes) {
  expect_times("{stages = [{end = 1, steps = 1}, {end = 2, steps = 4}]}", {1, 1.25, 1.5, 1.75, 2});
  expect_times("{stages = [{end = 1, steps = 2}], end = 1.7}", {0.5, 1, 1.5, 1.7});
  expect_times("{times = [0, 0.1, 0.7]}", {0.1, 0.7});
  expect_times("{table = 'load'}", {1, 3});
  expect_times("{step = '0.1 + t', end = 1}", {0.1, 0.3, 0.7, 1});
}

TEST(Schedule, TimesThatDoNotRiseAreRefused) {
  EXPECT_THAT(mistake_in([] { pull({"time={times = [1, 0.5]}"}); }), HasSubstr("time.times"));
  EXPECT_THAT(mistake_in([] { pull({"time={step = '0.5 - t', end = 1}"}); }), HasSubstr("time.step"));
  EXPECT_THAT(mistake_in([] { pull({"time.table=lod"}); }), HasSubstr("no table of this name"));
}

TEST(Schedule, ALoadFollowsItsTableAndTheRunStopsOnceTheForceHasFallen) {
  const Solution run = pull({"time={end = 3, steps = 12, stop = {share = 0.3, boundary = 'top'}}"});
  EXPECT_EQ(run.last().time, 2.5);
  EXPECT_NEAR(measure(run.last(), "reaction_top_y"), 100 * 2 * 0.005, 1e-7);
}

TEST(Probes, InterpolateAtAPointAndAlongTheLineWithinTheBody) {
  const Solution run =
      pull({"probe=[{name = 'p', at = [0.7, 0.3]}, {name = 'line', from = [1, 0], to = [1, 2], points = 5}]"});
  EXPECT_NEAR(measure(run.last(), "probe_p_ux"), -0.25 * 0.02 * 0.7, 1e-10);
  EXPECT_NEAR(measure(run.last(), "probe_p_uy"), 0.02 * 0.3, 1e-10);
  const Profile& line = run.frames.back().profiles.at(0);
  EXPECT_THAT(line.columns, testing::ElementsAre("distance", "x", "y", "ux", "uy", "v"));
  EXPECT_THAT(line.values, Pointwise(DoubleNear(1e-10), std::vector<double>{0, 1, 0, -0.005, 0, 1, 0.5, 1, 0.5, -0.005,
                                                                            0.01, 1, 1, 1, 1, -0.005, 0.02, 1}));
  EXPECT_THAT(mistake_in([] { pull({"probe=[{name = 'p', at = [3, 3]}]"}); }), HasSubstr("probe"));
}

}  // namespace
}  // namespace amrc::test
