#pragma once

#include <cstdint>
#include <string>
#include <vector>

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
  std::vector<std::pair<std::string, double>> measures{};  ///< reactions, probes and so on, by column name
};

}  // namespace amrc
