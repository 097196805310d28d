#pragma once

#include <functional>

#include "stepping/critic.hpp"
#include "stepping/simulation.hpp"
#include "stepping/step_control.hpp"
#include "stepping/step_solver.hpp"

namespace amrc {

/// What the driver knows between two steps, besides the state. It is the same on every rank.
struct RunProgress {
  StepRecord last{};
  double peak_force = 0;
  bool force_has_fallen = false;
  double cycle_force = 0;  ///< the largest so far in this load cycle
  double buckled_at = 0;   ///< in checkpoints of format 1: the time of the first step in which cells buckled, if any
  CriticMemory critic{};
};

/// All that a run needs to go on.
template <std::size_t Dim>
struct Saved {
  struct Unfinished {
    State<Dim> state;
    Attempt attempt;
  };

  State<Dim> state;  ///< after the last accepted step
  RunProgress progress{};
  StepControl::Position position{};
  std::vector<std::string> columns{};
  SolverMemory<Dim> memory{};  ///< belongs to the unfinished step, if there is one
  std::optional<Unfinished> unfinished{};
};

/// This rank's part, as CBOR with little-endian arrays. The first part also has what is common to all. Collective.
template <std::size_t Dim>
SavedPart save_state(const Saved<Dim>& saved);

/// The reverse, on any number of ranks. `initial` is any state of the problem. Collective.
template <std::size_t Dim>
Saved<Dim> load_state(const State<Dim>& initial, const Processes<Dim>& processes,
                      const std::function<SavedPart(int)>& read);

}  // namespace amrc
