#pragma once

#include <optional>

#include "server/checkpoint.hpp"
#include "stepping/simulation.hpp"

namespace amrc {

/// How far a simulation has got.
inline Milestone milestone_of(const Simulation& simulation) {
  return {simulation.last().step, simulation.unfinished().value_or(SweepProgress()).sweeps};
}

/// Takes a job's checkpoints on all ranks. Every call but the queries is collective.
class Checkpointer {
 public:
  struct Found {
    Checkpoint checkpoint;
    Json manifest;
  };

  Checkpointer(JobFolder folder, const Communicator& comm);

  /// The newest that is intact. Damaged ones are removed, and `damaged` says what was wrong with each.
  [[nodiscard]] std::optional<Found> find(std::vector<std::string>& damaged);

  /// The root's `manifest` says what the worker needs besides the simulation's state and its `backlog` of events.
  void write(Simulation& simulation, Json manifest, const std::string& backlog);

  /// That of the last one found or written, or zeros.
  [[nodiscard]] const Milestone& milestone() const { return milestone_; }
  [[nodiscard]] double seconds_since() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - time_).count();
  }

 private:
  JobFolder folder_;
  Communicator comm_;
  Milestone milestone_;
  std::chrono::steady_clock::time_point time_ = std::chrono::steady_clock::now();
  std::filesystem::file_time_type durable_until_ = std::filesystem::file_time_type::min();
};

}  // namespace amrc
