#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "input/case.hpp"

namespace amrc {

/// The times at which a case's steps end, before any is shortened.
class TimeGrid {
 public:
  TimeGrid(const TimeSpec& spec, const Parameters& parameters);

  [[nodiscard]] double end() const { return end_; }

  /// The first after `time`, which need not be one itself. Throws an InputError for a step that gets nowhere.
  [[nodiscard]] double after(double time) const;

  /// The first that is not before `time`, or the end.
  [[nodiscard]] double first_from(double time) const;

  /// Makes all later steps that long.
  void fix_step(double step) { fixed_step_ = step; }

  /// Throws an InputError if there are absurdly many.
  [[nodiscard]] std::int64_t count() const;

  /// The last, one at about a third of the way, and the first.
  [[nodiscard]] std::vector<double> samples() const;

 private:
  [[nodiscard]] double on_stages(double time) const;

  Location where_;
  double end_;
  double longest_step_;
  std::vector<TimeStage> stages_;
  std::optional<Expression> step_;
  double fixed_step_ = 0;
};

}  // namespace amrc
