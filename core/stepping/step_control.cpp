#include "stepping/step_control.hpp"

#include <algorithm>
#include <limits>

namespace amrc {

StepControl::StepControl(const TimeSpec& time, double tolerance)
    : spec_(time), tolerance_(tolerance), end_(longest * time.steps) {}

double StepControl::time_at(std::int64_t tick) const {
  return spec_.end * (static_cast<double>(tick) / static_cast<double>(end_));
}

double StepControl::allowed_growth() const {
  return spec_.adaptive && size_ > 1 ? foreseen_growth() : std::numeric_limits<double>::infinity();
}

void StepControl::reject() {
  hold_until_ = std::max(hold_until_, now_ + size_);
  size_ = std::max<std::int64_t>(size_ / 4, 1);
}

void StepControl::accept(double growth) {
  const bool foreseen = growth <= foreseen_growth();
  now_ += size_;
  rate_ = std::max(growth, 0.0) / static_cast<double>(size_);
  if (foreseen && now_ >= hold_until_ && size_ < longest && now_ % (2 * size_) == 0) size_ *= 2;
}

}  // namespace amrc
