#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "amrc/client.hpp"

namespace amrc::cli {

/// What `amrc verify` keeps of one run.
struct VerifiedRun {
  /// Waits for the job to end. `watched` names the boundary whose force counts; if it is empty, that of the largest
  /// does.
  VerifiedRun(const Client& client, const std::string& job_id, std::string watched);

  /// How far the crack lies from another run's: the largest distance, from the one that is nearer throughout to the
  /// other, since a run may stop before its crack is through. Nothing if either has no crack.
  [[nodiscard]] std::optional<double> path_distance(const VerifiedRun& other) const;

  /// By how much the force may have passed the recorded peak before the next step, as a fraction of the peak.
  [[nodiscard]] double step_error() const;

  v1::Job job;
  std::string boundary;
  std::vector<double> times;
  std::vector<double> forces;  ///< the size of the reaction in each step
  std::size_t peak = 0;        ///< the index of the largest
  std::vector<std::string> warnings;
  std::vector<std::array<double, 3>> broken_points;
};

}  // namespace amrc::cli
