#pragma once

#include <chrono>
#include <condition_variable>
#include <mutex>
#include <optional>
#include <vector>

#include "amrc/internal/worker_link.pb.h"
#include "amrc/v1/jobs.pb.h"
#include "server/daemon/data_folder.hpp"

namespace amrc {

/// Jobs, their events and their steering, in SQLite. What a call has changed is on the disk when it returns, except
/// that a change of state or a removal waits in memory while the disk is full. Safe to use from any thread.
/// A call that names an unknown job throws a Refusal.
class Store {
 public:
  /// Keeps a reference to the folder.
  explicit Store(const DataFolder& data) : data_(data), database_(data.open_database()) {}

  [[nodiscard]] const DataFolder& data() const { return data_; }
  [[nodiscard]] JobFolder folder(const std::string& job_id) const { return data_.job(job_id); }

  /// Queues a job and moves `staged` into place. A fork gets its parent's steps. If the request id is known, returns
  /// that job instead. Throws a Refusal if `most_queued` jobs are waiting, or if a fork would end before it begins.
  v1::Job add(v1::Job job, const std::string& request_id, const std::filesystem::path& staged,
              std::int64_t most_queued);
  void require_room(std::int64_t most_queued);

  /// Returns the place of its folder, for the caller to remove at leisure.
  [[nodiscard]] std::filesystem::path remove(const std::string& job_id);

  v1::Job job(const std::string& job_id);
  std::optional<v1::Job> job_of_request(const std::string& request_id);
  std::vector<v1::Job> jobs_after(std::int64_t job_number, int most);

  /// Oldest first.
  std::vector<v1::Job> jobs_in(v1::JobState state);

  std::optional<v1::Job> next_queued(std::int64_t after_job_number);
  std::int64_t count(v1::JobState state);
  /// The state of every job, by its number.
  std::map<std::int64_t, v1::JobState> states();

  /// Stores the batches that are new, and brings the job up to date with them, all or nothing.
  void record(const internal::ReportRequest& report);

  /// Of the last batch stored.
  std::int64_t position_of(const std::string& job_id);

  /// Takes the job's other members as given, and tells its watchers of the state, after a `warning` if there is one.
  void set_state(const v1::Job& job, v1::JobState state, const std::string& error = "",
                 const std::string& warning = "");

  /// Events that a full disk holds up are lost if the daemon dies, and the next daemon gives their numbers to others.
  enum class Held { left_out, included };
  std::vector<v1::Event> events_after(const std::string& job_id, std::int64_t sequence, int most,
                                      Held held = Held::left_out);
  /// No event up to this number is held up.
  std::int64_t written_through(const std::string& job_id);
  bool has_snapshot_after(const std::string& job_id, std::int64_t sequence);

  /// Returns the request's number. Its step is 0 until it has taken effect, or the job is not running.
  std::int64_t add_steering(const std::string& job_id, const std::string& request_id, v1::Steering steering);
  std::vector<v1::Steering> steering_after(const std::string& job_id, std::int64_t number);

  /// Writes what a full disk has held up, and writes the database again if it has been deleted.
  void keep_safe();

  /// Gives the space of removed jobs back.
  void shrink();

  /// A count of the changes so far. Read it, look at the store, and then wait with it: no change can slip between.
  std::uint64_t changes();
  void wait_for_change(std::uint64_t seen, std::chrono::milliseconds patience);

 private:
  void write(const std::function<void()>& work);
  void write_or_hold(const std::string& job_id, std::function<void()> work);
  template <class Message>
  std::vector<Message> read(const char* sql, const Database::Row& parameters);
  std::int64_t last_sequence(const std::string& job_id);
  void append(v1::Job& job, std::vector<v1::Event> events);

  void inherit_steps(v1::Job& fork);
  void schedule_steering(const v1::Job& job);

  const DataFolder& data_;
  std::recursive_mutex mutex_;  ///< guards what follows
  Database database_;
  std::map<std::string, std::int64_t> held_after_;  ///< each job's last written event, while its changes are held
  std::uint64_t changes_ = 0;
  std::condition_variable_any changed_;
};

}  // namespace amrc
