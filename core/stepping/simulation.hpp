#pragma once

#include <functional>
#include <memory>

#include <optional>
#include "input/case.hpp"
#include "mesh/mesh_data.hpp"
#include "parallel/communicator.hpp"
#include "parallel/stopwatch.hpp"
#include "processes/onset.hpp"
#include "stepping/frame.hpp"
#include "stepping/monitor.hpp"
#include "stepping/step_record.hpp"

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

  /// The warnings of the case, and then those that steps have added.
  [[nodiscard]] virtual const std::vector<Mistake>& warnings() const = 0;

  /// The names in StepRecord::measures.
  [[nodiscard]] virtual std::vector<std::string> measure_names() const = 0;

  /// The last accepted step. It is all zero before the first.
  [[nodiscard]] virtual const StepRecord& last() const = 0;

  /// The cells that this rank has of that step's mesh.
  [[nodiscard]] virtual std::int64_t own_cells() const = 0;
  /// As of the last accepted step.
  [[nodiscard]] virtual std::optional<CrackOnset> onset() const = 0;

  /// The tips whose stress intensity factors are measured, in the order of their columns.
  [[nodiscard]] virtual std::vector<Vector<2>> tips() const = 0;

  /// Takes one step, or the rest of an unfinished one. Returns nothing if the monitor has stopped it. Throws a
  /// std::runtime_error if there is no solution; the next call then starts the step anew.
  virtual std::optional<StepRecord> advance(Monitor& monitor) = 0;
  /// The same without a monitor.
  StepRecord advance();

  /// How far the next step has got, if it is running, was stopped or has failed.
  [[nodiscard]] virtual std::optional<SweepProgress> unfinished() const = 0;
  /// Forgets that, so that the next step starts from the last accepted one.
  virtual void drop_unfinished() = 0;

  /// Makes a step throw if it needs a mesh of more cells.
  virtual void limit_cells(std::int64_t most) = 0;

  /// Takes effect with the next step, which after a change to the window starts by rebuilding it.
  virtual void steer(const Steering& change) = 0;

  /// The fields after the last accepted step.
  [[nodiscard]] virtual Frame frame() = 0;
  /// The fields of the unfinished step, which are no solution.
  [[nodiscard]] virtual Frame unfinished_frame() = 0;

  /// The last accepted step, and a running or stopped one after it. Steering is no part of it.
  [[nodiscard]] virtual SavedPart save() = 0;

  /// Continues from what any number of ranks have saved; each rank reads the first part and those that it needs.
  /// Throws a std::runtime_error if they belong to another mesh or other equations.
  virtual void load(const std::function<SavedPart(int rank)>& read) = 0;
};

}  // namespace amrc
