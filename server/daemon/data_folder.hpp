#pragma once

#include <cstdio>
#include <memory>

#include "server/daemon/database.hpp"
#include "server/job_folder.hpp"

namespace amrc {

/// The daemon's folder, for as long as this daemon alone has it.
class DataFolder {
 public:
  /// Throws an InputError if another daemon has it, or if a newer version made it, which leaves it untouched.
  explicit DataFolder(const std::filesystem::path& path);

  /// Opens the database, and brings it up to this version. Throws an InputError if it has been lost.
  [[nodiscard]] Database open_database() const;

  [[nodiscard]] const std::filesystem::path& root() const { return root_; }
  [[nodiscard]] JobFolder job(const std::string& job_id) const { return {root_ / "jobs" / job_id}; }

  /// For what is not, or no longer, a job's folder. Each daemon empties it.
  [[nodiscard]] std::filesystem::path staging() const { return root_ / "staging"; }

  /// A little space is held back, so that a full disk can be recorded as the reason why a job stopped.
  void hold_reserve() const;
  void release_reserve() const;

 private:
  void require_known_version(std::int64_t version) const;

  std::filesystem::path root_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> lock_file_;
};

}  // namespace amrc
