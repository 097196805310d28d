#pragma once

#include <functional>
#include <memory>

#include "input/case.hpp"
#include "mesh/mesh_data.hpp"
#include "parallel/communicator.hpp"
#include "stepping/frame.hpp"
#include "stepping/step_record.hpp"
#include "stepping/stopwatch.hpp"

namespace amrc {

/// What a rank contributes to a checkpoint.
using SavedPart = std::vector<std::uint8_t>;

/// The one driver for every problem. All calls but the queries are collective.
class Simulation {
 public:
  /// Throws an InputError if the case does not fit the mesh. Keeps a reference to the stopwatch.
  static std::unique_ptr<Simulation> create(Case spec, MeshData mesh, const Communicator& comm, Stopwatch& stopwatch);

  Simulation() = default;
  Simulation(const Simulation&) = delete;
  Simulation& operator=(const Simulation&) = delete;
  virtual ~Simulation() = default;

  [[nodiscard]] virtual bool finished() const = 0;

  /// Steps may add to them.
  [[nodiscard]] virtual const std::vector<Mistake>& warnings() const = 0;

  /// The names in StepRecord::measures.
  [[nodiscard]] virtual std::vector<std::string> measure_names() const = 0;

  /// All zero before the first step.
  [[nodiscard]] virtual const StepRecord& last() const = 0;

  /// Takes one step. Throws a std::runtime_error if there is no solution, and then stays at the last step.
  virtual StepRecord advance() = 0;

  /// A step that needs a larger mesh then throws.
  virtual void limit_cells(std::int64_t most) = 0;

  /// Takes effect with the next step, which after a change to the window starts by rebuilding it.
  virtual void steer(const Steering& change) = 0;

  [[nodiscard]] virtual Frame frame() = 0;

  /// The state between two steps. Steering is no part of it.
  [[nodiscard]] virtual SavedPart save() = 0;

  /// Continues from what any number of ranks have saved; each rank reads the first part and those that it needs.
  /// Throws a std::runtime_error if they belong to another mesh or other equations.
  virtual void load(const std::function<SavedPart(int rank)>& read) = 0;
};

}  // namespace amrc
