#pragma once

#include <string>
#include <vector>

#include "input/document.hpp"
#include "output/findings.hpp"
#include "stepping/simulation.hpp"

namespace amrc {

/// What summary.json says of a run. docs/results.md describes the file.
struct Summary {
  struct Change {
    std::int64_t step = 0;  ///< the first that it holds for
    Steering steering;
  };

  /// Takes note of the simulation's last step.
  void count(const Simulation& simulation);
  /// Takes note of how evenly this attempt's work was shared. Collective.
  void count_work(std::int64_t own_cells, double own_memory, const Communicator& comm);
  [[nodiscard]] Json to_json(const Stopwatch& stopwatch) const;

  /// Takes the totals, the steering and the times from what to_json gave earlier.
  void resume(const Json& earlier, Stopwatch& stopwatch);

  std::string case_json{};
  int ranks = 1;
  std::string outcome = "running";
  std::vector<Mistake> warnings{};
  std::vector<std::string> damage{};  ///< warnings about the run's own files
  std::vector<Change> steering{};
  std::vector<std::int64_t> unconverged_steps{};
  std::optional<SweepProgress> unfinished{};
  std::int64_t steps = 0;
  std::int64_t iterations = 0;
  std::int64_t remeshes = 0;
  std::int64_t most_cells = 0;
  RunFindings findings{};
  double peak_memory = 0;  ///< bytes, summed over the ranks
  Json work{};             ///< null until the attempt ends
};

}  // namespace amrc
