#pragma once

#include <fmt/format.h>

#include <cstdint>
#include <filesystem>

namespace amrc {

/// The files of one job, which the daemon and the worker share. The layout belongs to the database's version.
struct JobFolder {
  std::filesystem::path root;

  [[nodiscard]] std::filesystem::path input() const { return root / "input"; }

  /// What a client fetches.
  [[nodiscard]] std::filesystem::path results() const { return root / "results"; }
  [[nodiscard]] std::filesystem::path summary() const { return results() / "summary.json"; }
  [[nodiscard]] std::filesystem::path log() const { return results() / "worker.log"; }

  /// A worker that fails leaves its reason here.
  [[nodiscard]] std::filesystem::path failure() const { return root / "failure.txt"; }

  /// Each rank's part of the snapshots, as length-delimited amrc.v1.Snapshot messages.
  [[nodiscard]] std::filesystem::path snapshots() const { return root / "snapshots"; }
  [[nodiscard]] std::filesystem::path snapshot_mesh(std::int64_t mesh_number, int rank) const {
    return snapshots() / fmt::format("mesh_{}_{}.pb", mesh_number, rank);
  }
  [[nodiscard]] std::filesystem::path snapshot_fields(std::int64_t step, int rank) const {
    return snapshots() / fmt::format("step_{}_{}.pb", step, rank);
  }
  [[nodiscard]] std::filesystem::path snapshot_surface(std::int64_t step, int rank) const {
    return snapshots() / fmt::format("surface_{}_{}.pb", step, rank);
  }
};

/// The variable in which a worker finds the secret that proves which job it is.
inline constexpr const char* secret_variable = "AMRC_JOB_SECRET";

}  // namespace amrc
