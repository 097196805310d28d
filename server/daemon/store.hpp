#pragma once

#include <chrono>
#include <condition_variable>
#include <mutex>
#include <optional>
#include <vector>

#include "amrc/v1/jobs.pb.h"
#include "server/daemon/database.hpp"
#include "server/job_folder.hpp"

namespace amrc {

/// The data folder: jobs, their events and their steering in SQLite, and one folder per job. Safe to use from any
/// thread. A call that names an unknown job throws a Refusal.
class Store {
 public:
  /// Throws an InputError if another daemon has the folder, or if a newer version made it.
  explicit Store(const std::filesystem::path& folder);

  [[nodiscard]] JobFolder folder(const std::string& job_id) const { return {root_ / "jobs" / job_id}; }

  /// Where a job's folder is put together before the job exists.
  [[nodiscard]] std::filesystem::path staging() const { return root_ / "staging"; }

  /// Queues a job and moves `staged` into place. If the request id is known, returns that job instead.
  v1::Job add(v1::Job job, const std::string& request_id, const std::filesystem::path& staged);

  v1::Job job(const std::string& job_id);
  std::optional<v1::Job> job_of_request(const std::string& request_id);
  std::vector<v1::Job> jobs_after(std::int64_t job_number, int most);

  /// Oldest first.
  std::vector<v1::Job> jobs_in(v1::JobState state, int most);

  /// Numbers and stores events, and brings the job up to date with them, all or nothing.
  void record(const std::string& job_id, std::vector<v1::Event> events);
  void set_state(const std::string& job_id, v1::JobState state, const std::string& error = "");

  std::vector<v1::Event> events_after(const std::string& job_id, std::int64_t sequence, int most);
  bool has_snapshot_after(const std::string& job_id, std::int64_t sequence);

  /// Returns the request's number. Its step is 0 until it has taken effect; for a queued job that will be in step 1.
  std::int64_t add_steering(const std::string& job_id, const std::string& request_id, v1::Steering steering);
  std::vector<v1::Steering> steering_after(const std::string& job_id, std::int64_t number);

  /// A count of the changes so far. Read it, look at the store, and then wait with it: no change can slip between.
  std::uint64_t changes();
  void wait_for_change(std::uint64_t seen, std::chrono::milliseconds patience);

 private:
  void write(const std::function<void()>& work);
  template <class Message>
  std::vector<Message> read(const char* sql, const Database::Row& parameters);
  void append(v1::Job& job, std::vector<v1::Event> events);

  std::filesystem::path root_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> lock_file_;
  std::recursive_mutex mutex_;  ///< guards the database and the count of changes
  Database database_;
  std::uint64_t changes_ = 0;
  std::condition_variable_any changed_;
};

}  // namespace amrc
