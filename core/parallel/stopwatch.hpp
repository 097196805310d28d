#pragma once

#include <array>
#include <chrono>
#include <cstddef>
#include <string_view>
#include <utility>

namespace amrc {

enum class Phase : std::size_t {
  setup,
  equilibrium,
  phase_field,
  acceleration,
  condensation,
  adaptivity,
  heat,
  measures,
  output
};

inline constexpr std::array<std::string_view, 9> phase_names = {
    "setup", "equilibrium", "phase_field", "acceleration", "condensation", "adaptivity", "heat", "measures", "output"};

/// Books all wall time since its creation to one phase or another.
class Stopwatch {
 public:
  /// Books the time from now on to `phase`.
  void enter(Phase phase) {
    const Clock::time_point now = Clock::now();
    seconds_[static_cast<std::size_t>(std::exchange(phase_, phase))] +=
        Seconds(now - std::exchange(since_, now)).count();
  }

  /// Adds the time of an earlier part of the run.
  void add(Phase phase, double seconds) {
    seconds_[static_cast<std::size_t>(phase)] += seconds;
    start_ -= std::chrono::duration_cast<Clock::duration>(Seconds(seconds));
  }

  /// Per phase, up to the last call of enter.
  [[nodiscard]] const std::array<double, phase_names.size()>& seconds() const { return seconds_; }

  [[nodiscard]] double elapsed() const { return Seconds(Clock::now() - start_).count(); }

 private:
  using Clock = std::chrono::steady_clock;
  using Seconds = std::chrono::duration<double>;

  Clock::time_point start_ = Clock::now();
  Clock::time_point since_ = start_;
  Phase phase_ = Phase::setup;
  std::array<double, phase_names.size()> seconds_{};
};

}  // namespace amrc
