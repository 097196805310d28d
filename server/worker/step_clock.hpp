#pragma once

#include <algorithm>
#include <chrono>

namespace amrc {

/// Says when a running step is due to be heard from.
class StepClock {
 public:
  /// The seconds since the step began.
  [[nodiscard]] double age() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }

  /// A younger step is left alone. Most end by then, and a run that goes on from the end of a step repeats every digit.
  [[nodiscard]] bool is_open() const { return age() >= open_from; }

  [[nodiscard]] bool is_report_due() const { return age() >= next_report_; }
  void note_report() { next_report_ = age() + report_seconds; }

  [[nodiscard]] bool is_snapshot_due() const { return age() >= next_snapshot_; }
  /// Snapshots get rarer as the step goes on: an hour has about 60, and they take at most a twentieth of the time.
  void note_snapshot(double began_at) {
    next_snapshot_ = std::max(began_at * snapshot_growth, age() + (age() - began_at) / snapshot_cost);
  }

 private:
  using Clock = std::chrono::steady_clock;

  static constexpr double open_from = 1;
  static constexpr double report_seconds = 2;
  static constexpr double snapshot_growth = 1.1;
  static constexpr double snapshot_cost = 0.05;

  Clock::time_point start_ = Clock::now();
  double next_report_ = open_from;
  double next_snapshot_ = open_from;
};

}  // namespace amrc
