#include "server/daemon/scheduler.hpp"

#include <csignal>

#include "server/daemon/refusal.hpp"
#include "support/rpc.hpp"

namespace amrc {
namespace {

using namespace std::chrono_literals;

Ending interrupted() { return {v1::JOB_STATE_FAILED, "the daemon stopped while the job was running"}; }

}  // namespace

Scheduler::Scheduler(Store& store, int cores) : store_(store), cores_(cores) {
  for (const v1::Job& job : store.jobs_in(v1::JOB_STATE_RUNNING, -1)) finish(job.id(), interrupted());
}

void Scheduler::start(const std::string& address) {
  thread_ = std::jthread([this, address](const std::stop_token& stop) { keep_scheduling(stop, address); });
}

void Scheduler::stop() { thread_ = {}; }

void Scheduler::keep_scheduling(const std::stop_token& stop, const std::string& address) {
  while (!stop.stop_requested()) {
    const std::uint64_t seen = store_.changes();
    try {
      const std::lock_guard lock(mutex_);
      reap();
      admit(address);
    } catch (const std::exception& error) {
      spdlog::error("cannot schedule: {}", error.what());
      std::this_thread::sleep_for(1s);
    }
    store_.wait_for_change(seen, 20ms);
  }
  const std::lock_guard lock(mutex_);
  for (auto& [job_id, running] : running_) running.worker->process().signal(SIGTERM);
  for (auto& [job_id, running] : running_) {
    running.worker.reset();
    finish(job_id, running.cancelled_at ? Ending{v1::JOB_STATE_CANCELLED} : interrupted());
  }
  running_.clear();
}

void Scheduler::reap() {
  for (auto entry = running_.begin(); entry != running_.end();) {
    const auto& [job_id, running] = *entry;
    Process& process = running.worker->process();
    if (const std::optional<Exit> exit = process.wait(0ms)) {
      const Ending ending = diagnose(store_.folder(job_id), *exit, running.ranks);
      const bool killed_by_us = running.cancelled_at && ending.state == v1::JOB_STATE_FAILED;
      finish(job_id, killed_by_us ? Ending{v1::JOB_STATE_CANCELLED} : ending);
      entry = running_.erase(entry);
      continue;
    }
    if (running.cancelled_at && Clock::now() > *running.cancelled_at + 3s) process.signal(SIGKILL);
    ++entry;
  }
}

void Scheduler::admit(const std::string& address) {
  int busy = 0;
  for (const auto& [job_id, running] : running_) busy += running.ranks;
  for (const v1::Job& job : store_.jobs_in(v1::JOB_STATE_QUEUED, cores_ - busy)) {
    if (job.ranks() > cores_) {  // an earlier daemon had more
      finish(job.id(),
             {v1::JOB_STATE_FAILED, fmt::format("it needs {} cores, and the daemon now has {}", job.ranks(), cores_)});
      continue;
    }
    if (busy + job.ranks() > cores_) return;  // smaller jobs do not overtake, so a large one never starves
    store_.set_state(job.id(), v1::JOB_STATE_RUNNING);
    try {
      auto worker = std::make_unique<LocalWorker>(job, store_.folder(job.id()), address);
      spdlog::info("job {} started on {} rank(s), as process {}", job.id(), job.ranks(), worker->process().id());
      running_[job.id()] = {std::move(worker), job.ranks()};
      busy += job.ranks();
    } catch (const std::exception& error) {
      finish(job.id(), {v1::JOB_STATE_FAILED, error.what()});
    }
  }
}

void Scheduler::finish(const std::string& job_id, const Ending& ending) {
  try {
    close_summary(store_.folder(job_id), store_.job(job_id), ending);
  } catch (const std::exception& error) {
    spdlog::error("job {}: {}", job_id, error.what());  // a full disk must not leave it running for ever
  }
  store_.set_state(job_id, ending.state, ending.error);
  spdlog::info("job {} {}{}{}", job_id, state_name(ending.state), ending.error.empty() ? "" : ": ", ending.error);
}

void Scheduler::cancel(const std::string& job_id) {
  const std::lock_guard lock(mutex_);
  if (store_.job(job_id).state() == v1::JOB_STATE_QUEUED) return finish(job_id, {v1::JOB_STATE_CANCELLED});
  if (const auto entry = running_.find(job_id); entry != running_.end() && !entry->second.cancelled_at)
    entry->second.cancelled_at = Clock::now();
}

bool Scheduler::is_cancelled(const std::string& job_id, const std::string& secret) {
  const std::lock_guard lock(mutex_);
  const auto entry = running_.find(job_id);
  if (entry == running_.end() || entry->second.worker->secret() != secret)
    throw Refusal(grpc::PERMISSION_DENIED, "this is not the worker of a running job");
  return entry->second.cancelled_at.has_value();
}

}  // namespace amrc
