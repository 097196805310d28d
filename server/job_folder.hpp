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
  [[nodiscard]] std::filesystem::path history() const { return results() / "history.csv"; }

  /// Of the history up to the last checkpoint, which is of no use without it.
  [[nodiscard]] std::filesystem::path history_copy() const { return root / "history.copy"; }

  [[nodiscard]] std::filesystem::path checkpoints() const { return root / "checkpoints"; }

  /// These serve one attempt at the job; see handover.hpp.
  [[nodiscard]] std::filesystem::path ticket() const { return root / "ticket.json"; }
  [[nodiscard]] std::filesystem::path outcome() const { return root / "outcome.txt"; }
  [[nodiscard]] std::filesystem::path lock() const { return root / "lock"; }

  /// Each writing team's part of the snapshots, as length-delimited amrc.v1.Snapshot messages.
  [[nodiscard]] std::filesystem::path snapshots() const { return root / "snapshots"; }
  [[nodiscard]] std::filesystem::path snapshot_mesh(std::int64_t mesh_number, int team) const {
    return snapshots() / fmt::format("mesh_{}_{}.pb", mesh_number, team);
  }
  /// `Header` is a snapshot without its arrays.
  template <class Header>
  [[nodiscard]] std::filesystem::path snapshot_fields(const Header& header, int team) const {
    return snapshots() / fmt::format("step_{}_{}.pb", label(header), team);
  }
  template <class Header>
  [[nodiscard]] std::filesystem::path snapshot_surface(const Header& header, int team) const {
    return snapshots() / fmt::format("surface_{}_{}.pb", label(header), team);
  }

 private:
  /// A sweep can be reported again after a crash, but never with the same mesh number.
  template <class Header>
  static std::string label(const Header& header) {
    if (header.sweep() == 0) return std::to_string(header.step());
    return fmt::format("{}_sweep_{}_mesh_{}", header.step(), header.sweep(), header.mesh_number());
  }
};

}  // namespace amrc
