#include "server/daemon/store.hpp"

#include <google/protobuf/util/time_util.h>

#include <charconv>

#include "server/checkpoint.hpp"
#include "server/daemon/refusal.hpp"
#include "server/handover.hpp"
#include "support/rpc.hpp"

namespace amrc {
namespace {

/// 0, which no job has, unless the id is a number in its plain form.
std::int64_t number_of(const std::string& job_id) {
  std::int64_t number = 0;
  std::from_chars(job_id.data(), job_id.data() + job_id.size(), number);
  return std::to_string(number) == job_id ? number : 0;
}

void update(v1::Job& job, const v1::Event& event) {
  if (event.has_step()) {
    job.set_step(event.step().step());
    job.set_time(event.step().time());
    job.set_unconverged_steps(job.unconverged_steps() + (event.step().converged() ? 0 : 1));
    job.clear_progress();
  } else if (event.has_progress()) {
    *job.mutable_progress() = event.progress();
  } else if (event.has_state()) {
    if (event.state().state() == v1::JOB_STATE_RUNNING) job.clear_progress();
    job.set_state(event.state().state());
    job.set_error(event.state().error());
    if (!job.has_create_time()) *job.mutable_create_time() = event.create_time();
    if (job.state() == v1::JOB_STATE_RUNNING && !job.has_start_time()) *job.mutable_start_time() = event.create_time();
    job.clear_finish_time();
    if (has_ended(job.state())) *job.mutable_finish_time() = event.create_time();
  }
}

/// A batch of progress has no position, so a repeat is told by its sweep.
bool repeats_progress(const v1::Job& job, const internal::Batch& batch) {
  if (batch.events().empty() || !batch.events(0).has_progress()) return false;
  const v1::Progress& told = batch.events(0).progress();
  return told.step() <= job.step() || (told.step() == job.progress().step() && told.sweep() <= job.progress().sweep());
}

v1::Event state_event(v1::JobState state, const std::string& error) {
  v1::Event event;
  event.mutable_state()->set_state(state);
  event.mutable_state()->set_error(valid_utf8(error));
  return event;
}

}  // namespace

void Store::write(const std::function<void()>& work) {
  const std::lock_guard lock(mutex_);
  database_.transaction(work);
  ++changes_;
  changed_.notify_all();
}

void Store::write_or_hold(const std::string& job_id, std::function<void()> work) {
  const std::lock_guard lock(mutex_);
  if (!database_.holds_changes()) held_after_.clear();
  held_after_.try_emplace(job_id, last_sequence(job_id));
  database_.transaction_or_hold(std::move(work));
  ++changes_;
  changed_.notify_all();
}

void Store::keep_safe() {
  const std::lock_guard lock(mutex_);
  try {
    if (database_.holds_changes()) database_.transaction([] {});
    if (database_.restore_file()) spdlog::error("jobs.sqlite had been deleted, and has been written again");
  } catch (const std::system_error&) {
    return;  // the disk is still full
  }
}

void Store::shrink() {
  const std::lock_guard lock(mutex_);
  database_.shrink();
}

template <class Message>
std::vector<Message> Store::read(const char* sql, const Database::Row& parameters) {
  const std::lock_guard lock(mutex_);
  std::vector<Message> messages;
  for (const Database::Row& row : database_.run(sql, parameters))
    if (!messages.emplace_back().ParseFromString(std::get<std::string>(row.at(0))))
      throw std::runtime_error("the job database holds a damaged record");
  return messages;
}

std::int64_t Store::last_sequence(const std::string& job_id) {
  return database_.number("SELECT coalesce(max(sequence), 0) FROM events WHERE job = ?", {number_of(job_id)});
}

void Store::append(v1::Job& job, std::vector<v1::Event> events) {
  const std::int64_t id = number_of(job.id());
  std::int64_t sequence = last_sequence(job.id());
  const auto now = std::chrono::system_clock::now().time_since_epoch() / std::chrono::microseconds(1);
  for (v1::Event& event : events) {
    event.set_sequence(++sequence);
    *event.mutable_create_time() = google::protobuf::util::TimeUtil::MicrosecondsToTimestamp(now);
    database_.run("INSERT INTO events VALUES (?, ?, ?, ?)",
                  {id, sequence, std::int64_t{event.kind_case()}, event.SerializeAsString()});
    if (event.has_steering())
      database_.run("UPDATE steering SET steering = ? WHERE job = ? AND number = ?",
                    {event.steering().SerializeAsString(), id, event.steering().number()});
    update(job, event);
  }
  database_.run("UPDATE jobs SET state = ?, job = ? WHERE id = ?",
                {std::int64_t{job.state()}, job.SerializeAsString(), id});
}

void Store::require_room(std::int64_t most_queued) {
  if (count(v1::JOB_STATE_QUEUED) >= most_queued)
    throw Refusal(grpc::RESOURCE_EXHAUSTED,
                  fmt::format("the queue is full, with {} job(s). Try again later, or raise the daemon's --max-queue.",
                              most_queued));
}

v1::Job Store::add(v1::Job job, const std::string& request_id, const std::filesystem::path& staged,
                   std::int64_t most_queued) {
  make_all_durable(staged);
  write([&] {
    if (const std::optional<v1::Job> earlier = job_of_request(request_id)) {
      job = *earlier;
      return;
    }
    require_room(most_queued);
    const std::int64_t reached = job.parent_step() > 0 ? position::of_snapshot(job.parent_step()) : 0;
    job.set_id(std::to_string(database_.number("INSERT INTO jobs VALUES (NULL, nullif(?, x''), 0, x'', ?) RETURNING id",
                                               {request_id, reached})));
    append(job, {state_event(v1::JOB_STATE_QUEUED, "")});
    inherit_steps(job);
    if (constexpr double rounding = 1e-9; job.time() > (1 + rounding) * job.end_time())
      throw Refusal(grpc::INVALID_ARGUMENT,
                    fmt::format("time.end: the fork would end at t = {:g}, and the checkpoint is at t = {:g}. Give a "
                                "later end, or submit a new job.",
                                job.end_time(), job.time()));
    // A folder without a job is not ours to overwrite: it may have outlived its database.
    const std::filesystem::path place = folder(job.id()).root;
    if (std::filesystem::exists(place))
      std::filesystem::rename(place, place.string() + ".orphan-" + staged.filename().string());
    std::filesystem::rename(staged, place);
    make_durable(place.parent_path());
  });
  return job;
}

void Store::inherit_steps(v1::Job& fork) {
  constexpr int batch = 1024;
  for (std::int64_t sequence = 0; fork.step() < fork.parent_step();) {
    std::vector<v1::Event> events = events_after(fork.parent_id(), sequence, batch);
    if (events.empty()) return;
    sequence = events.back().sequence();
    std::erase_if(
        events, [&](const v1::Event& event) { return !event.has_step() || event.step().step() > fork.parent_step(); });
    append(fork, std::move(events));
  }
}

std::filesystem::path Store::remove(const std::string& job_id) {
  data_.release_reserve();  // deleting is how a full disk is mended
  write_or_hold(job_id, [this, job_id] {
    for (const char* sql :
         {"DELETE FROM jobs WHERE id = ?", "DELETE FROM events WHERE job = ?", "DELETE FROM steering WHERE job = ?"})
      database_.run(sql, {number_of(job_id)});
  });
  std::error_code missing;
  std::filesystem::path place = data_.staging() / ("deleted-" + job_id);
  std::filesystem::rename(folder(job_id).root, place, missing);
  return place;
}

v1::Job Store::job(const std::string& job_id) {
  const std::vector<v1::Job> found = read<v1::Job>("SELECT job FROM jobs WHERE id = ?", {number_of(job_id)});
  if (found.empty()) throw Refusal(grpc::NOT_FOUND, "there is no job \"" + job_id + "\". See amrc list.");
  return found.front();
}

std::optional<v1::Job> Store::job_of_request(const std::string& request_id) {
  const std::vector<v1::Job> found = read<v1::Job>("SELECT job FROM jobs WHERE request_id = ?", {request_id});
  return found.empty() ? std::nullopt : std::optional(found.front());
}

std::vector<v1::Job> Store::jobs_after(std::int64_t job_number, int most) {
  return read<v1::Job>("SELECT job FROM jobs WHERE id > ? ORDER BY id LIMIT ?", {job_number, most});
}

std::vector<v1::Job> Store::jobs_in(v1::JobState state) {
  return read<v1::Job>("SELECT job FROM jobs WHERE state = ? ORDER BY id", {std::int64_t{state}});
}

std::optional<v1::Job> Store::next_queued(std::int64_t after_job_number) {
  const std::vector<v1::Job> found =
      read<v1::Job>("SELECT job FROM jobs WHERE state = ? AND id > ? ORDER BY id LIMIT 1",
                    {std::int64_t{v1::JOB_STATE_QUEUED}, after_job_number});
  return found.empty() ? std::nullopt : std::optional(found.front());
}

std::int64_t Store::count(v1::JobState state) {
  const std::lock_guard lock(mutex_);
  return database_.number("SELECT count(*) FROM jobs WHERE state = ?", {std::int64_t{state}});
}

std::map<std::int64_t, v1::JobState> Store::states() {
  const std::lock_guard lock(mutex_);
  std::map<std::int64_t, v1::JobState> states;
  for (const Database::Row& row : database_.run("SELECT id, state FROM jobs"))
    states[std::get<0>(row.at(0))] = static_cast<v1::JobState>(std::get<0>(row.at(1)));
  return states;
}

std::int64_t Store::position_of(const std::string& job_id) {
  const std::lock_guard lock(mutex_);
  return database_.number("SELECT position FROM jobs WHERE id = ?", {number_of(job_id)});
}

void Store::record(const internal::ReportRequest& report) {
  write([&] {
    v1::Job current = job(report.job_id());
    if (report.checkpoint_step() > 0 || report.checkpoint_sweep() > 0) {
      current.set_checkpoint_step(report.checkpoint_step());
      current.set_checkpoint_sweep(report.checkpoint_sweep());
    }
    std::int64_t reached = position_of(current.id());
    std::vector<v1::Event> events;
    for (const internal::Batch& batch : report.batches()) {
      if ((batch.position() > 0 && batch.position() <= reached) || repeats_progress(current, batch)) continue;
      reached = std::max(reached, batch.position());
      events.insert(events.end(), batch.events().begin(), batch.events().end());
    }
    append(current, std::move(events));
    database_.run("UPDATE jobs SET position = ? WHERE id = ?", {reached, number_of(current.id())});
  });
}

void Store::set_state(const v1::Job& job, v1::JobState state, const std::string& error, const std::string& warning) {
  std::vector<v1::Event> events(warning.empty() ? 0 : 1);
  for (v1::Event& event : events) {
    event.mutable_log()->set_level("warning");
    event.mutable_log()->set_text(valid_utf8(warning));
  }
  events.push_back(state_event(state, error));
  write_or_hold(job.id(), [this, job, events] {
    v1::Job changed = job;
    append(changed, events);
    schedule_steering(changed);
  });
}

/// What has not taken effect in a job that is waiting will do so with its next step.
void Store::schedule_steering(const v1::Job& job) {
  if (job.state() != v1::JOB_STATE_QUEUED && job.state() != v1::JOB_STATE_PAUSED) return;
  for (v1::Steering& steering : steering_after(job.id(), 0)) {
    if (steering.step() > 0) continue;
    steering.set_step(job.step() + 1);
    database_.run("UPDATE steering SET steering = ? WHERE job = ? AND number = ?",
                  {steering.SerializeAsString(), number_of(job.id()), steering.number()});
  }
}

std::vector<v1::Event> Store::events_after(const std::string& job_id, std::int64_t sequence, int most, Held held) {
  const std::lock_guard lock(mutex_);
  const std::int64_t last = held == Held::included ? last_sequence(job_id) : written_through(job_id);
  return read<v1::Event>(
      "SELECT event FROM events WHERE job = ? AND sequence > ? AND sequence <= ? ORDER BY sequence LIMIT ?",
      {number_of(job_id), sequence, last, most});
}

std::int64_t Store::written_through(const std::string& job_id) {
  const std::lock_guard lock(mutex_);
  return database_.holds_changes() && held_after_.contains(job_id) ? held_after_.at(job_id) : last_sequence(job_id);
}

bool Store::has_snapshot_after(const std::string& job_id, std::int64_t sequence) {
  return !read<v1::Event>("SELECT event FROM events WHERE job = ? AND sequence > ? AND kind = ? LIMIT 1",
                          {number_of(job_id), sequence, std::int64_t{v1::Event::kSnapshot}})
              .empty();
}

std::int64_t Store::add_steering(const std::string& job_id, const std::string& request_id, v1::Steering steering) {
  const std::int64_t id = number_of(job_id);
  write([&] {
    const v1::Job current = job(job_id);
    const auto earlier =
        read<v1::Steering>("SELECT steering FROM steering WHERE job = ? AND request_id = ?", {id, request_id});
    if (!earlier.empty()) {
      steering = earlier.front();
      return;
    }
    if (has_ended(current.state()))
      throw Refusal(grpc::FAILED_PRECONDITION, "job " + job_id + " has ended, and cannot be steered");
    steering.set_number(database_.number("SELECT count(*) + 1 FROM steering WHERE job = ?", {id}));
    database_.run("INSERT INTO steering VALUES (?, ?, nullif(?, x''), ?)",
                  {id, steering.number(), request_id, steering.SerializeAsString()});
    schedule_steering(current);
  });
  return steering.number();
}

std::vector<v1::Steering> Store::steering_after(const std::string& job_id, std::int64_t number) {
  return read<v1::Steering>("SELECT steering FROM steering WHERE job = ? AND number > ? ORDER BY number",
                            {number_of(job_id), number});
}

std::uint64_t Store::changes() {
  const std::lock_guard lock(mutex_);
  return changes_;
}

void Store::wait_for_change(std::uint64_t seen, std::chrono::milliseconds patience) {
  std::unique_lock lock(mutex_);
  changed_.wait_for(lock, patience, [&] { return changes_ != seen; });
}

}  // namespace amrc
