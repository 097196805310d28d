#pragma once

#include <cstdint>

namespace amrc {

/// How far a step has got.
struct SweepProgress {
  std::int64_t step = 0;
  double time = 0;         ///< at which the step is to end
  int sweeps = 0;          ///< so far, those of rejected attempts included
  double change = 0;       ///< of v in the last sweep, in the norm that solver.tolerance bounds
  std::int64_t cells = 0;  ///< of the whole mesh
};

/// Hears of every sweep that does not end its step, and may stop the step there. Listening changes no result.
class Monitor {
 public:
  Monitor() = default;
  Monitor(const Monitor&) = delete;
  Monitor& operator=(const Monitor&) = delete;
  virtual ~Monitor() = default;

  /// Called on the root rank alone, so it must not communicate. Returns whether `attend` is to be called.
  [[nodiscard]] virtual bool hear(const SweepProgress& /*progress*/) { return false; }
  /// Called on all ranks. It may take the simulation's frames, and save it. Returns false, on all, to stop the step.
  [[nodiscard]] virtual bool attend(const SweepProgress& /*progress*/) { return true; }
};

}  // namespace amrc
