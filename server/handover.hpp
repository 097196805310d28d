#pragma once

// What the daemon and a worker agree on, beyond their link.

#include <cstdint>
#include <optional>
#include <string>

#include "server/job_folder.hpp"

namespace amrc {

/// The variable in which a worker finds the secret that proves which job it is.
inline constexpr const char* secret_variable = "AMRC_JOB_SECRET";

/// Exists from the start of an attempt at a job until its end has been recorded.
struct Ticket {
  std::string address{};                   ///< of the daemon. A worker that has lost it looks here again
  std::optional<std::string> authority{};  ///< for TLS
  std::string secret_digest{};

  static std::optional<Ticket> read(const JobFolder& folder);
  void write(const JobFolder& folder) const;
};

/// A worker's last word.
struct Verdict {
  enum class Kind : char { none = '\n', succeeded = 'S', stopped = 'P', failed = 'F' };
  Kind kind = Kind::none;
  std::string reason{};

  /// Sets room aside, so that a verdict can be written to a full disk.
  static void prepare(const JobFolder& folder);
  static Verdict read(const JobFolder& folder);
  void write(const JobFolder& folder) const;
};

/// Marks the folder as in use until this process ends.
void occupy(const JobFolder& folder);
bool is_occupied(const JobFolder& folder);

/// Orders the batches of a run: after each step come its snapshot, and then steering requests by their numbers.
namespace position {
constexpr int step_shift = 24;
constexpr std::int64_t of_step(std::int64_t step) { return (step << step_shift) + 1; }
constexpr std::int64_t of_snapshot(std::int64_t step) { return of_step(step) + 1; }
constexpr std::int64_t of_steering(std::int64_t last_step, std::int64_t number) {
  return of_snapshot(last_step) + number;
}
}  // namespace position

/// A reason for the user, with a remedy if it is a full disk or a lack of memory.
std::string explain(const std::exception& error);

}  // namespace amrc
