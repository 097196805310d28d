#include "server/daemon/store.hpp"

#include <google/protobuf/util/time_util.h>
#include <sys/file.h>

#include <charconv>

#include "server/daemon/refusal.hpp"
#include "support/rpc.hpp"

namespace amrc {
namespace {

// The version covers the tables and the layout of the job folders. Messages are stored in Protobuf's wire format, which
// later versions of them read.
constexpr std::int64_t format_version = 1;
constexpr std::array schema = {
    "CREATE TABLE jobs (id INTEGER PRIMARY KEY AUTOINCREMENT, request_id BLOB UNIQUE, state INTEGER NOT NULL, "
    "job BLOB NOT NULL)",
    "CREATE INDEX jobs_by_state ON jobs (state, id)",
    "CREATE TABLE events (job INTEGER NOT NULL, sequence INTEGER NOT NULL, kind INTEGER NOT NULL, "
    "event BLOB NOT NULL, PRIMARY KEY (job, sequence)) WITHOUT ROWID",
    "CREATE TABLE steering (job INTEGER NOT NULL, number INTEGER NOT NULL, request_id BLOB, "
    "steering BLOB NOT NULL, PRIMARY KEY (job, number))",
    "PRAGMA user_version = 1"};

std::FILE* lock_folder(const std::filesystem::path& folder) {
  std::error_code error;
  if (std::filesystem::create_directories(folder, error))
    std::filesystem::permissions(folder, std::filesystem::perms::owner_all);
  std::FILE* file = std::fopen((folder / "lock").c_str(), "ae");
  if (file == nullptr) throw InputError({{.file = folder}, "cannot be written", "Give --data a folder of your own"});
  if (flock(fileno(file), LOCK_EX | LOCK_NB) == 0) return file;
  std::fclose(file);
  throw InputError({{.file = folder}, "another daemon is using this folder", "Stop it, or give --data another"});
}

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
  } else if (event.has_state()) {
    job.set_state(event.state().state());
    job.set_error(event.state().error());
    if (job.state() == v1::JOB_STATE_QUEUED) *job.mutable_create_time() = event.create_time();
    if (job.state() == v1::JOB_STATE_RUNNING) *job.mutable_start_time() = event.create_time();
    if (has_ended(job.state())) *job.mutable_finish_time() = event.create_time();
  }
}

v1::Event state_event(v1::JobState state, const std::string& error) {
  v1::Event event;
  event.mutable_state()->set_state(state);
  event.mutable_state()->set_error(valid_utf8(error));
  return event;
}

}  // namespace

Store::Store(const std::filesystem::path& folder)
    : root_(std::filesystem::absolute(folder)),
      lock_file_(lock_folder(root_), std::fclose),
      database_(root_ / "jobs.sqlite") {
  const std::int64_t version = database_.number("PRAGMA user_version");
  if (version > format_version)
    throw InputError(
        {{.file = root_}, "a newer version of AMRC made this folder", "Use that version, or another folder"});
  database_.run("PRAGMA journal_mode = WAL");
  database_.run("PRAGMA synchronous = NORMAL");
  if (version == 0)
    database_.transaction([&] {
      for (const char* statement : schema) database_.run(statement);
    });
  std::filesystem::remove_all(staging());
  std::filesystem::create_directories(staging());
  std::filesystem::create_directories(root_ / "jobs");
}

void Store::write(const std::function<void()>& work) {
  const std::lock_guard lock(mutex_);
  database_.transaction(work);
  ++changes_;
  changed_.notify_all();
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

void Store::append(v1::Job& job, std::vector<v1::Event> events) {
  const std::int64_t id = number_of(job.id());
  std::int64_t sequence = database_.number("SELECT coalesce(max(sequence), 0) FROM events WHERE job = ?", {id});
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

v1::Job Store::add(v1::Job job, const std::string& request_id, const std::filesystem::path& staged) {
  write([&] {
    if (const std::optional<v1::Job> earlier = job_of_request(request_id)) {
      job = *earlier;
      return;
    }
    job.set_id(std::to_string(
        database_.number("INSERT INTO jobs VALUES (NULL, nullif(?, x''), 0, x'') RETURNING id", {request_id})));
    append(job, {state_event(v1::JOB_STATE_QUEUED, "")});
    // A folder without a job is not ours to overwrite: it may have outlived its database.
    if (const std::filesystem::path place = folder(job.id()).root; std::filesystem::exists(place))
      std::filesystem::rename(place, place.string() + ".orphan-" + staged.filename().string());
    std::filesystem::rename(staged, folder(job.id()).root);
  });
  return job;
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

std::vector<v1::Job> Store::jobs_in(v1::JobState state, int most) {
  return read<v1::Job>("SELECT job FROM jobs WHERE state = ? ORDER BY id LIMIT ?", {std::int64_t{state}, most});
}

void Store::record(const std::string& job_id, std::vector<v1::Event> events) {
  write([&] {
    v1::Job current = job(job_id);
    if (!has_ended(current.state())) append(current, std::move(events));
  });
}

void Store::set_state(const std::string& job_id, v1::JobState state, const std::string& error) {
  record(job_id, {state_event(state, error)});
}

std::vector<v1::Event> Store::events_after(const std::string& job_id, std::int64_t sequence, int most) {
  return read<v1::Event>("SELECT event FROM events WHERE job = ? AND sequence > ? ORDER BY sequence LIMIT ?",
                         {number_of(job_id), sequence, most});
}

bool Store::has_snapshot_after(const std::string& job_id, std::int64_t sequence) {
  return !read<v1::Event>("SELECT event FROM events WHERE job = ? AND sequence > ? AND kind = ? LIMIT 1",
                          {number_of(job_id), sequence, std::int64_t{v1::Event::kSnapshot}})
              .empty();
}

std::int64_t Store::add_steering(const std::string& job_id, const std::string& request_id, v1::Steering steering) {
  const std::int64_t id = number_of(job_id);
  write([&] {
    const v1::JobState state = job(job_id).state();
    const auto earlier =
        read<v1::Steering>("SELECT steering FROM steering WHERE job = ? AND request_id = ?", {id, request_id});
    if (!earlier.empty()) {
      steering = earlier.front();
      return;
    }
    if (has_ended(state))
      throw Refusal(grpc::FAILED_PRECONDITION, "job " + job_id + " has ended, and cannot be steered");
    steering.set_number(database_.number("SELECT count(*) + 1 FROM steering WHERE job = ?", {id}));
    steering.set_step(state == v1::JOB_STATE_QUEUED ? 1 : 0);
    database_.run("INSERT INTO steering VALUES (?, ?, nullif(?, x''), ?)",
                  {id, steering.number(), request_id, steering.SerializeAsString()});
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
