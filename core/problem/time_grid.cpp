#include "problem/time_grid.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace amrc {
namespace {
constexpr double rounding = 1e-6;  // of a step
}

TimeGrid::TimeGrid(const TimeSpec& spec, const Parameters& parameters)
    : where_(spec.where), end_(spec.end), longest_step_(spec.longest_step), stages_(spec.stages) {
  if (spec.step) step_.emplace(*spec.step, parameters, Variables::time);
}

double TimeGrid::on_stages(double time) const {
  auto stage = std::ranges::upper_bound(stages_.begin(), stages_.end() - 1, time, {}, &TimeStage::end);
  const double start = stage == stages_.begin() ? 0 : stage[-1].end;
  const double steps = std::floor((time - start) / (stage->end - start) * stage->steps + rounding) + 1;
  return std::lerp(start, stage->end, steps / stage->steps);
}

double TimeGrid::after(double time) const {
  const double next = fixed_step_ > 0 ? time + fixed_step_ : step_ ? time + (*step_)({}, time) : on_stages(time);
  if (next <= time)
    throw InputError({where_, fmt::format("the step at t = {:g} does not advance the time", time), "Keep it above 0"});
  const double goal = next > end_ - rounding * (next - time) ? end_ : next;
  const double parts = std::ceil((goal - time) / longest_step_ - rounding);
  return parts > 1 ? time + (goal - time) / parts : goal;
}

double TimeGrid::first_from(double time) const {
  double found = 0;
  for (std::int64_t steps = count(); steps > 0 && found < time; --steps) found = after(found);
  return found;
}

std::int64_t TimeGrid::count() const {
  constexpr std::int64_t most = 100'000'000;
  std::int64_t steps = 0;
  for (double time = 0; time < end_; ++steps) {
    time = after(time);
    if (steps == most) throw InputError({where_, "this gives over 1e8 steps", "Use longer ones, and check the units"});
  }
  return steps;
}

std::vector<double> TimeGrid::samples() const { return {end_, after(0.333333 * end_), after(0)}; }

}  // namespace amrc
