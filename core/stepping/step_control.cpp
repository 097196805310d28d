#include "stepping/step_control.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace amrc {
namespace {

// Both are those of Rohracker et al. Only a step without an equilibrium gets shorter still.
constexpr int cut = 4;
constexpr int shortest_adaptive = StepControl::ticks / 16;

}  // namespace

StepControl::StepControl(const Case& spec, double tolerance)
    : grid_(spec.time, spec.parameters), adaptive_(spec.time.adaptive), tolerance_(tolerance) {}

double StepControl::time_at(int tick) const {
  return std::lerp(position.from, interval_end(), static_cast<double>(tick) / ticks);
}

double StepControl::allowed_growth() const {
  return adaptive_ && position.size > shortest_adaptive ? foreseen_growth() : std::numeric_limits<double>::infinity();
}

bool StepControl::reject() {
  if (position.size == 1) return false;
  position.hold_until = std::max(position.hold_until, position.now + position.size);
  position.size = std::max(position.size / cut, position.size > shortest_adaptive ? shortest_adaptive : 1);
  return true;
}

void StepControl::accept(double growth) {
  const bool is_calm = growth <= foreseen_growth() && position.now + position.size >= position.hold_until;
  const bool may_grow = !adaptive_ || position.size < shortest_adaptive || is_calm;
  position.rate = std::max(growth, 0.0) / (next_time() - time());
  position.to = interval_end();
  position.now += position.size;
  if (may_grow && position.now % (2 * position.size) == 0) position.size *= 2;
  if (position.now == ticks) position = {.from = position.to, .size = position.size, .rate = position.rate};
}

void StepControl::skip(double duration) { position = {.from = time() + duration, .rate = position.rate}; }

void StepControl::fix_step(double step) {
  grid_.fix_step(step);
  position = {.from = time(), .rate = position.rate};
}

}  // namespace amrc
