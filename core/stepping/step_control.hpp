#pragma once

#include "problem/time_grid.hpp"

namespace amrc {

/// Chooses the load steps. They are the case's, or adapt as in Rohracker et al. (2026): a step whose fracture energy
/// grows by more than the last step's rate foretells is repeated at a quarter of its size, down to a sixteenth of the
/// case's. Once the interval of the rejected step is behind, the size doubles again.
class StepControl {
 public:
  /// Within one of the case's steps, time is counted in ticks, so that it adds up exactly.
  static constexpr int ticks = 1024;

  /// All that changes from step to step.
  struct Position {
    double from = 0;  ///< the start of the case's current step
    double to = 0;    ///< its end, once a part of it is behind
    int now = 0;
    int size = ticks;
    int hold_until = 0;
    double rate = 0;  ///< of the fracture energy
  };

  /// `tolerance` is the unforeseen energy that rejects a step.
  StepControl(const Case& spec, double tolerance);

  [[nodiscard]] bool finished() const { return time() >= grid_.end(); }
  [[nodiscard]] double time() const { return position.now == 0 ? position.from : time_at(position.now); }
  [[nodiscard]] double next_time() const { return time_at(position.now + position.size); }

  /// The growth of the fracture energy beyond which the next step is to be rejected; infinite if it cannot be.
  [[nodiscard]] double allowed_growth() const;

  /// Shortens the next step. Returns false if it is a single tick already.
  bool reject();
  void accept(double growth);

  /// Leaves out this much time.
  void skip(double duration);

  /// Replaces the case's later steps by ones of this length.
  void fix_step(double step);

  Position position;

 private:
  [[nodiscard]] double interval_end() const { return position.now == 0 ? grid_.after(position.from) : position.to; }
  [[nodiscard]] double time_at(int tick) const;
  [[nodiscard]] double foreseen_growth() const { return position.rate * (next_time() - time()) + tolerance_; }

  TimeGrid grid_;
  bool adaptive_;
  double tolerance_;
};

}  // namespace amrc
