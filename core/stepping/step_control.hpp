#pragma once

#include <cstdint>

#include "input/case.hpp"

namespace amrc {

/// Chooses the load steps. They are equal, or adapt as in Rohracker et al. (2026): a step whose fracture energy grows
/// by more than the last step's rate foretells is repeated at a quarter of its size, down to a sixteenth of the initial
/// one. Once the interval of the rejected step is behind, the size doubles again.
class StepControl {
 public:
  /// `tolerance` is the unforeseen energy that rejects a step.
  StepControl(const TimeSpec& time, double tolerance);

  [[nodiscard]] bool finished() const { return now_ == end_; }
  [[nodiscard]] double time() const { return time_at(now_); }
  [[nodiscard]] double next_time() const { return time_at(now_ + size_); }

  /// The growth of the fracture energy beyond which the next step is to be rejected; infinite if it cannot be.
  [[nodiscard]] double allowed_growth() const;

  void reject();
  void accept(double growth);

 private:
  // Time is counted in the shortest steps, so that it adds up exactly.
  static constexpr std::int64_t longest = 16;

  [[nodiscard]] double time_at(std::int64_t tick) const;
  [[nodiscard]] double foreseen_growth() const { return rate_ * static_cast<double>(size_) + tolerance_; }

  TimeSpec spec_;
  double tolerance_;
  std::int64_t end_;
  std::int64_t now_ = 0;
  std::int64_t size_ = longest;
  std::int64_t hold_until_ = 0;
  double rate_ = 0;
};

}  // namespace amrc
