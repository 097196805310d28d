#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "input/case.hpp"
#include "mesh/mesh_data.hpp"
#include "parallel/communicator.hpp"
#include "stepping/stopwatch.hpp"

namespace amrc {

/// One accepted step: a row of history.csv.
struct StepRecord {
  std::int64_t step = 0;
  double time = 0;
  std::int64_t cells = 0;
  int iterations = 0;  ///< sweeps, those of rejected attempts included
  bool converged = false;
  std::vector<std::int64_t> remeshes{};  ///< the cell count after each
  double elastic_energy = 0;
  double fracture_energy = 0;
  double external_work = 0;
  double v_min = 0;
  double wall_seconds = 0;                                 ///< since the start
  std::vector<std::pair<std::string, double>> measures{};  ///< reactions and J, by column name
};

/// The fields along a line probe: a row for each point.
struct Profile {
  std::string name{};
  std::vector<std::string> columns{};
  std::vector<double> values{};  ///< row after row
};

/// This rank's part of the mesh and the fields. Vectors have three components in 2D too.
struct Frame {
  int dimension = 0;
  std::int64_t mesh_number = 0;  ///< changes whenever the mesh does
  std::vector<double> points{};
  std::vector<int> cells{};
  std::vector<int> boundary{};               ///< the nodes of the outer facets
  std::vector<std::int64_t> node_numbers{};  ///< over all ranks: each rank's own nodes in order, rank after rank
  std::vector<std::uint8_t> owned{};
  std::vector<double> displacement{};
  std::vector<double> phase_field{};
  std::optional<std::vector<double>> velocity{};
  std::optional<std::vector<double>> temperature{};
  std::vector<float> indicator{};   ///< per cell
  std::vector<float> stress{};      ///< per cell, degraded: xx, yy, zz, xy, yz, xz
  std::vector<Profile> profiles{};  ///< whole, on every rank
};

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
  [[nodiscard]] virtual const std::vector<Mistake>& warnings() const = 0;

  /// The names in StepRecord::measures.
  [[nodiscard]] virtual std::vector<std::string> measure_names() const = 0;

  /// Takes one step. Throws a std::runtime_error if there is no solution.
  virtual StepRecord advance() = 0;

  /// Takes effect with the next step, which starts by rebuilding the window.
  virtual void steer(const Steering& change) = 0;

  [[nodiscard]] virtual Frame frame() = 0;
};

}  // namespace amrc
