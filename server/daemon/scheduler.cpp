#include "server/daemon/scheduler.hpp"

#include "server/daemon/refusal.hpp"
#include "support/digest.hpp"
#include "support/printable.hpp"
#include "support/rpc.hpp"
#include "support/scratch.hpp"

namespace amrc {
namespace {

using namespace std::chrono_literals;
using Seconds = std::chrono::duration<double>;

/// How long a cancelled worker gets if it is silent, or if the user has given up waiting for a pause.
constexpr double short_patience_seconds = 3;

Ending daemon_stopped() { return {v1::JOB_STATE_QUEUED, "the daemon stopped"}; }

Refusal wrong_state(const v1::Job& job, const std::string& remedy) {
  return {grpc::FAILED_PRECONDITION,
          fmt::format("job {} {} {}. {}", job.id(), has_ended(job.state()) ? "has ended as" : "is",
                      state_name(job.state()), remedy)};
}

}  // namespace

Scheduler::Scheduler(Store& store, const DaemonOptions& options, std::unique_ptr<Launcher> launcher)
    : store_(store), options_(options), launcher_(std::move(launcher)) {
  for (const v1::JobState state : {v1::JOB_STATE_QUEUED, v1::JOB_STATE_RUNNING})
    for (const v1::Job& job : store.jobs_in(state)) {
      const std::optional<Ticket> ticket = Ticket::read(store.folder(job.id()));
      if (std::unique_ptr<Worker> worker = ticket ? launcher_->adopt(job, *ticket) : nullptr) {
        attempts_[job.id()] = {job, ticket->secret_digest, std::move(worker)};
      } else if (state == v1::JOB_STATE_RUNNING) {
        conclude({.at_start = job, .secret_digest = "", .stop = daemon_stopped()}, {});
      }
    }
  if (options.pauses_found_jobs)
    for (const v1::Job& job : store.jobs_in(v1::JOB_STATE_QUEUED)) pause(job.id());
}

void Scheduler::start(Ticket contact) {
  contact_ = std::move(contact);
  for (const auto& [job_id, attempt] : attempts_)
    Ticket{contact_.address, contact_.authority, attempt.secret_digest}.write(store_.folder(job_id));
  thread_ = std::jthread([this](const std::stop_token& stop) { keep_scheduling(stop); });
}

void Scheduler::stop() { thread_ = {}; }

void Scheduler::keep_scheduling(const std::stop_token& stop) {
  Clock::time_point next_rounds = Clock::now();
  while (!stop.stop_requested() || (!launcher_->is_cluster() && !attempts_.empty())) {
    const std::uint64_t seen = store_.changes();
    try {
      for (auto next = attempts_.begin(); next != attempts_.end();) {
        auto& [job_id, attempt] = *next++;
        if (const std::lock_guard lock(mutex_); stop.stop_requested() && !launcher_->is_cluster())
          ask_to_stop(attempt, attempt.stop.value_or(daemon_stopped()), options_.stop_seconds);
        supervise(job_id, attempt);
      }
      if (Clock::now() >= next_rounds) {
        next_rounds = Clock::now() + 1s;
        do_rounds();
      }
      if (!stop.stop_requested() && admit_next()) continue;
    } catch (const std::exception& error) {
      spdlog::error("cannot schedule: {}", error.what());
      if (stop.stop_requested()) return;
      std::this_thread::sleep_for(1s);
    }
    store_.wait_for_change(seen, 20ms);
  }
}

/// Once a second.
void Scheduler::do_rounds() {
  for (const std::lock_guard lock(mutex_); auto& [job_id, attempt] : attempts_) count_silence(attempt);
  launcher_->end_strays();
  store_.keep_safe();
}

void Scheduler::count_silence(Attempt& attempt) {
  const bool should_be_alive = attempt.worker->should_be_alive();
  for (int& seconds : attempt.silent_seconds) seconds = should_be_alive ? seconds + 1 : 0;
  // A cluster may be slow to start a job. And if restarts do not help, the job is more likely slow than stalled.
  constexpr int slow_start = 4;
  const bool is_starting_on_cluster = launcher_->is_cluster() && !attempt.first_heard;
  const auto fruitless = fruitless_.find(attempt.at_start.id());
  const std::int64_t patience = std::int64_t{options_.stall_seconds} * (is_starting_on_cluster ? slow_start : 1) *
                                (fruitless == fruitless_.end() ? 1 : fruitless->second);
  const auto longest = std::ranges::max_element(attempt.silent_seconds);
  if (patience == 0 || *longest <= patience || !attempt.stall.empty()) return;
  attempt.stall = attempt.first_heard
                      ? fmt::format("the solver stalled: rank {} gave no sign of life for {} s",
                                    longest - attempt.silent_seconds.begin(), patience)
                      : fmt::format("the solver stalled: it did not report within {} s of its start{}", patience,
                                    is_starting_on_cluster ? ", or cannot reach the daemon at --advertise" : "");
  spdlog::warn("job {}: {}", attempt.at_start.id(), attempt.stall);
  attempt.kill_at = Clock::now();
}

/// Whether a cluster's worker has ended in a way that the cluster need not be asked about.
bool Scheduler::has_signed_off(Attempt& attempt) {
  const Clock::time_point now = Clock::now();
  if (!launcher_->is_cluster() || !attempt.first_heard || now < std::max(attempt.last_heard + 200ms, attempt.next_look))
    return false;
  attempt.next_look = now + (now - attempt.last_heard) / 4;
  const JobFolder folder = store_.folder(attempt.at_start.id());
  const Verdict::Kind verdict = Verdict::read(folder).kind;
  // One that has stopped unasked may have been cancelled by its user.
  return verdict != Verdict::Kind::none && (verdict != Verdict::Kind::stopped || attempt.stop) && !is_occupied(folder);
}

void Scheduler::ask_to_stop(Attempt& attempt, Ending ending, double patience_seconds) {
  attempt.stop = std::move(ending);
  // One that has yet to start has nothing to save.
  const Seconds patience(attempt.first_heard || attempt.at_start.state() == v1::JOB_STATE_RUNNING ? patience_seconds
                                                                                                  : 0);
  attempt.kill_at = std::min(attempt.kill_at, Clock::now() + std::chrono::duration_cast<Clock::duration>(patience));
}

void Scheduler::supervise(const std::string& job_id, Attempt& attempt) {
  std::unique_lock lock(mutex_);
  const Clock::time_point now = Clock::now();
  if (const double limit = options_.limits.run_seconds;
      limit > 0 && attempt.first_heard && !attempt.stop &&
      attempt.at_start.run_seconds() + Seconds(now - *attempt.first_heard).count() > limit)
    ask_to_stop(
        attempt,
        {v1::JOB_STATE_FAILED,
         fmt::format(
             "it has run for the limit of {:g} s. Resume it for as long again, or raise the daemon's --max-run-seconds",
             limit)},
        options_.stop_seconds);
  if (attempt.stop && attempt.stop->state == v1::JOB_STATE_CANCELLED && attempt.first_heard && !attempt.was_killed &&
      Seconds(now - attempt.last_heard).count() > short_patience_seconds)
    attempt.kill_at = now;
  const bool overdue = now >= attempt.kill_at;
  if (overdue) attempt.kill_at = now + 15s;
  attempt.was_killed |= overdue;
  const bool expected = attempt.was_killed || (attempt.first_heard && now > attempt.last_heard + 1s);
  const bool is_gone = has_signed_off(attempt);
  lock.unlock();
  if (overdue && !is_gone) attempt.worker->kill();
  const std::optional<Departure> departure = is_gone ? Departure() : attempt.worker->poll(expected);
  if (!departure) return;
  lock.lock();
  conclude(attempt, *departure);
  attempts_.erase(attempts_.find(job_id));
  // Its place under a limit on submitted jobs is free now.
  postponement_.until = std::min(postponement_.until, Clock::now() + 1s);
  postponement_.length = {};
}

void Scheduler::conclude(const Attempt& attempt, const Departure& departure) {
  v1::Job job = store_.job(attempt.at_start.id());
  if (attempt.first_heard)
    job.set_run_seconds(job.run_seconds() + Seconds(attempt.last_heard - *attempt.first_heard).count());
  const JobFolder folder = store_.folder(job.id());
  const Verdict verdict = Ticket::read(folder) ? Verdict::read(folder) : Verdict{};
  Ending ending;
  if (verdict.kind == Verdict::Kind::succeeded) {
    ending = {v1::JOB_STATE_SUCCEEDED};
  } else if (departure.cancelled || (attempt.stop && attempt.stop->state == v1::JOB_STATE_CANCELLED)) {
    ending = {v1::JOB_STATE_CANCELLED};
  } else if (verdict.kind == Verdict::Kind::failed) {
    ending = {v1::JOB_STATE_FAILED, verdict.reason};
  } else if (attempt.stop) {
    ending = *attempt.stop;
  } else if (departure.is_hopeless) {
    ending = {v1::JOB_STATE_FAILED, departure.how};
  } else if (!attempt.stall.empty()) {
    ending = retry(attempt.at_start, job, attempt.stall);
  } else {
    ending = retry(attempt.at_start, job,
                   verdict.kind == Verdict::Kind::stopped ? "the solver was interrupted" : departure.how);
  }
  if (ending.state == v1::JOB_STATE_QUEUED)
    admitted_through_ = 0;
  else
    fruitless_.erase(job.id());
  record_ending(store_, job, ending);
}

Ending Scheduler::retry(const v1::Job& before, const v1::Job& job, const std::string& reason) {
  const bool got_further =
      job.step() > before.step() ||
      last_checkpoint(store_.folder(job.id())) > Milestone{before.checkpoint_step(), before.checkpoint_sweep()};
  int& count = fruitless_[job.id()];
  count = got_further ? 1 : count + 1;
  if (count <= options_.limits.retries) return {v1::JOB_STATE_QUEUED, reason};
  return {v1::JOB_STATE_FAILED,
          fmt::format("{}, and {} retries got no further; its log may say more", reason, options_.limits.retries)};
}

int Scheduler::busy_cores() {
  const std::lock_guard lock(mutex_);
  int busy = 0;
  for (const auto& [job_id, attempt] : attempts_) busy += options_.cores_for(attempt.at_start.ranks());
  return busy;
}

std::optional<v1::Job> Scheduler::next_to_admit() {
  std::optional<v1::Job> next;
  while ((next = store_.next_queued(admitted_through_)) && attempts_.contains(next->id()))
    admitted_through_ = std::stoll(next->id());
  return next;
}

/// Smaller jobs do not overtake, so a large one never starves. False if none can start.
bool Scheduler::admit_next() {
  std::unique_lock lock(mutex_);
  const bool is_cluster = launcher_->is_cluster();
  const std::optional<v1::Job> next = Clock::now() < postponement_.until ? std::nullopt : next_to_admit();
  if (!next) return false;
  const v1::Job& job = *next;
  const JobFolder folder = store_.folder(job.id());
  try {
    if (job.ranks() > options_.cores)  // an earlier daemon had more
      throw std::runtime_error(fmt::format("it needs {} cores, and the daemon now has {}. Resume it with fewer ranks",
                                           job.ranks(), options_.cores));
    if ((!is_cluster && busy_cores() + options_.cores_for(job.ranks()) > options_.cores) || is_occupied(folder))
      return false;
    const std::string secret = random_token();
    Verdict::prepare(folder);
    Ticket{contact_.address, contact_.authority, digest(secret)}.write(folder);
    if (!is_cluster) store_.set_state(job, v1::JOB_STATE_RUNNING);
    Attempt& attempt = attempts_[job.id()] = {job, digest(secret)};
    lock.unlock();
    attempt.worker = launcher_->start(job, folder, secret);
    spdlog::info("job {} started on {} rank(s), as {}", job.id(), job.ranks(), attempt.worker->description());
    postponement_ = {};
  } catch (const TryLater& refusal) {
    lock.lock();
    postpone(job.id(), refusal.what());
  } catch (const std::exception& error) {
    if (!lock) lock.lock();
    attempts_.erase(job.id());
    record_ending(store_, store_.job(job.id()), {v1::JOB_STATE_FAILED, explain(error)});
  }
  return true;
}

/// Takes back an attempt that the launcher has put off. Should its worker start after all, it is disowned.
void Scheduler::postpone(const std::string& job_id, const std::string& reason) {
  Attempt& attempt = attempts_.at(job_id);
  if (attempt.first_heard) {  // it has started, although the launcher got no answer
    attempt.worker = launcher_->adopt(attempt.at_start, {.secret_digest = attempt.secret_digest});
    return;
  }
  const std::optional<Ending> stop = attempt.stop;
  attempts_.erase(job_id);
  postponement_.length = std::clamp(2 * postponement_.length, 2s, 30s);
  postponement_.until = Clock::now() + postponement_.length;
  spdlog::warn("job {} waits: {}", job_id, one_line(reason));
  if (stop) return record_ending(store_, store_.job(job_id), *stop);
  std::filesystem::remove(store_.folder(job_id).ticket());
  if (std::exchange(postponement_.told_job_id, job_id) != job_id)
    store_.set_state(store_.job(job_id), v1::JOB_STATE_QUEUED, "", reason + "; the job waits, and is submitted again");
}

void Scheduler::cancel(const std::string& job_id) {
  const std::lock_guard lock(mutex_);
  const v1::Job job = store_.job(job_id);
  if (const auto entry = attempts_.find(job_id); entry != attempts_.end()) {
    Attempt& attempt = entry->second;
    const bool is_patient = attempt.first_heard && (!attempt.stop || attempt.stop->state != v1::JOB_STATE_PAUSED);
    return ask_to_stop(attempt, {v1::JOB_STATE_CANCELLED}, is_patient ? options_.stop_seconds : short_patience_seconds);
  }
  if (!has_ended(job.state())) record_ending(store_, job, {v1::JOB_STATE_CANCELLED});
}

void Scheduler::pause(const std::string& job_id) {
  constexpr double as_long_as_it_takes = 1e9;
  const std::lock_guard lock(mutex_);
  const v1::Job job = store_.job(job_id);
  if (has_ended(job.state())) throw wrong_state(job, "It cannot be paused.");
  if (const auto entry = attempts_.find(job_id); entry != attempts_.end()) {
    if (!entry->second.stop || entry->second.stop->state == v1::JOB_STATE_QUEUED)
      ask_to_stop(entry->second, {v1::JOB_STATE_PAUSED}, as_long_as_it_takes);
  } else if (job.state() == v1::JOB_STATE_QUEUED) {
    record_ending(store_, job, {v1::JOB_STATE_PAUSED});
  }
}

bool Scheduler::is_stopping(const std::string& job_id) {
  const std::lock_guard lock(mutex_);
  return attempts_.contains(job_id) && attempts_.at(job_id).stop.has_value();
}

void Scheduler::resume(const std::string& job_id, int ranks) {
  const std::lock_guard lock(mutex_);
  v1::Job job = store_.job(job_id);
  if (job.state() == v1::JOB_STATE_SUCCEEDED) throw wrong_state(job, "To go further, fork it with a later time.end.");
  if (job.state() == v1::JOB_STATE_QUEUED || job.state() == v1::JOB_STATE_RUNNING) {
    if (ranks != 0 && ranks != job.ranks()) throw wrong_state(job, "Pause it before changing its ranks.");
    return;
  }
  store_.require_room(options_.limits.queue);
  if (ranks > 0) job.set_ranks(ranks);
  job.clear_run_seconds();
  admitted_through_ = 0;
  store_.set_state(job, v1::JOB_STATE_QUEUED);
}

void Scheduler::remove(const std::string& job_id) {
  std::unique_lock lock(mutex_);
  if (attempts_.contains(job_id)) throw wrong_state(store_.job(job_id), "Cancel or pause it first.");
  const std::filesystem::path files = store_.remove(job_id);
  lock.unlock();
  std::filesystem::remove_all(files);
  store_.keep_safe();
  store_.shrink();
  store_.data().hold_reserve();
}

std::function<bool()> Scheduler::request_checkpoint(const std::string& job_id) {
  const std::lock_guard lock(mutex_);
  if (store_.job(job_id).state() != v1::JOB_STATE_RUNNING) return [] { return true; };
  // By the clock, since the worker may remember the requests of an earlier daemon.
  const std::int64_t request = std::chrono::system_clock::now().time_since_epoch().count();
  Attempt& asked = attempts_.at(job_id);
  asked.checkpoint_wanted = std::max(asked.checkpoint_wanted, request);
  return [this, job_id, request] {
    const std::lock_guard later(mutex_);
    const auto entry = attempts_.find(job_id);
    return entry == attempts_.end() || entry->second.checkpoint_wanted < request ||
           entry->second.checkpoint_taken >= request;
  };
}

Scheduler::Attempt& Scheduler::attempt_of(const std::string& job_id, const std::string& secret) {
  const auto entry = attempts_.find(job_id);
  if (entry == attempts_.end() || entry->second.secret_digest != digest(secret))
    throw Refusal(grpc::PERMISSION_DENIED, "this is not the worker of a running job");
  return entry->second;
}

internal::PulseResponse Scheduler::hear(const internal::PulseRequest& pulse) {
  const std::lock_guard lock(mutex_);
  attempt_of(pulse.job_id(), pulse.secret()).silent_seconds.at(pulse.rank()) = 0;
  internal::PulseResponse response;
  response.set_stall_seconds(options_.stall_seconds);
  return response;
}

internal::Orders Scheduler::hear(const internal::ReportRequest& report) {
  const std::string& job_id = report.job_id();
  const std::lock_guard lock(mutex_);
  Attempt& attempt = attempt_of(job_id, report.secret());
  attempt.last_heard = Clock::now();
  if (!attempt.first_heard || !report.has_pulses()) std::ranges::fill(attempt.silent_seconds, 0);
  if (!attempt.first_heard) {
    if (const v1::Job job = store_.job(job_id); job.state() == v1::JOB_STATE_QUEUED)
      store_.set_state(job, v1::JOB_STATE_RUNNING);
    attempt.first_heard = attempt.last_heard;
  }
  const Milestone checkpoint{report.checkpoint_step(), report.checkpoint_sweep()};
  try {
    if (!report.batches().empty() || checkpoint != attempt.checkpoint) store_.record(report);
  } catch (const std::system_error& full_disk) {
    if (!attempt.stop) ask_to_stop(attempt, {v1::JOB_STATE_FAILED, explain(full_disk)}, options_.stop_seconds);
    throw;  // the worker keeps its events, and takes this as the order to stop
  }
  attempt.checkpoint = checkpoint;
  attempt.checkpoint_taken = std::max(attempt.checkpoint_taken, report.checkpoint_request());

  internal::Orders orders;
  for (v1::Steering& steering : store_.steering_after(job_id, report.last_steering()))
    *orders.add_steering() = std::move(steering);
  orders.set_stop(attempt.stop.has_value());
  orders.set_checkpoint_request(attempt.checkpoint_wanted);
  orders.set_position(store_.position_of(job_id));
  orders.set_earliest_step(attempt.at_start.parent_step());
  orders.set_checkpoint_seconds(options_.checkpoint_seconds);
  orders.set_max_cells(options_.limits.cells);
  orders.set_max_memory_bytes(options_.limits.memory_bytes);
  return orders;
}

}  // namespace amrc
