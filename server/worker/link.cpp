#include "server/worker/link.hpp"

#include <utility>

#include "server/worker/daemon_line.hpp"

namespace amrc {

using namespace std::chrono_literals;

Link::Link(JobFolder folder, std::string job_id, std::string secret)
    : line_(std::make_unique<DaemonLine>(std::move(folder))) {
  header_.set_has_pulses(true);
  header_.set_job_id(std::move(job_id));
  header_.set_secret(std::move(secret));
  std::unique_lock lock(mutex_);
  const auto deadline = std::chrono::steady_clock::now() + 5min;
  for (report(lock); !answered_; report(lock)) {
    if (disowned_) throw Disowned("the daemon does not know this worker");
    if (std::chrono::steady_clock::now() > deadline)
      throw Disowned("no daemon answers at " + line_->address() + "; check its --advertise");
    std::this_thread::sleep_for(200ms);
  }
  thread_ = std::thread([this] { keep_reporting(); });
}

Link::~Link() {
  {
    const std::lock_guard lock(mutex_);
    closing_ = true;
  }
  wake_.notify_one();
  thread_.join();
}

void Link::publish(internal::Batch batch) {
  const std::lock_guard lock(mutex_);
  pending_.push_back(std::move(batch));
}

void Link::note_checkpoint(const Milestone& milestone, std::int64_t request) {
  const std::lock_guard lock(mutex_);
  header_.set_checkpoint_step(milestone.step);
  header_.set_checkpoint_sweep(milestone.sweep);
  header_.set_checkpoint_request(request);
  before_checkpoint_ = std::ssize(pending_);
}

internal::ReportRequest Link::undelivered() {
  const std::lock_guard lock(mutex_);
  internal::ReportRequest all;
  all.mutable_batches()->Add(pending_.begin(), pending_.end());
  return all;
}

bool Link::drain(std::chrono::seconds patience) {
  std::unique_lock lock(mutex_);
  wake_.notify_one();
  reported_.wait_for(lock, patience, [this] { return pending_.empty() || disowned_ || is_daemon_full_; });
  if (disowned_) throw Disowned("the daemon has given up this worker");
  return pending_.empty();
}

internal::Orders Link::take_orders() {
  const std::lock_guard lock(mutex_);
  if (disowned_) throw Disowned("the daemon has given up this worker");
  internal::Orders taken = orders_;
  orders_.clear_steering();
  return taken;
}

bool Link::has_urgent_orders(std::int64_t checkpoint_request) {
  const std::lock_guard lock(mutex_);
  return disowned_ || orders_.stop() || orders_.checkpoint_request() > checkpoint_request;
}

void Link::report(std::unique_lock<std::mutex>& lock) {
  internal::ReportRequest request = header_;
  std::ptrdiff_t count = 0;
  for (std::size_t bytes = 0; count < std::ssize(pending_); ++count) {
    bytes += pending_[count].ByteSizeLong();
    if (count > 0 && bytes > chunk_bytes) break;
    *request.add_batches() = pending_[count];
  }
  is_behind_ = count < std::ssize(pending_);
  if (count < before_checkpoint_) request.clear_checkpoint_request();
  internal::Orders orders;
  lock.unlock();
  const grpc::Status status = line_->call(&DaemonLine::Stub::Report, request, orders, 30s);
  lock.lock();
  disowned_ = status.error_code() == grpc::PERMISSION_DENIED;
  is_daemon_full_ = status.error_code() == grpc::RESOURCE_EXHAUSTED;
  if (is_daemon_full_) orders_.set_stop(true);
  if (status.ok()) {
    answered_ = true;
    pending_.erase(pending_.begin(), pending_.begin() + count);
    before_checkpoint_ = std::max<std::ptrdiff_t>(before_checkpoint_ - count, 0);
    orders_.MergeFrom(orders);
    for (const v1::Steering& steering : orders.steering()) header_.set_last_steering(steering.number());
  }
  reported_.notify_all();
}

void Link::keep_reporting() {
  std::unique_lock lock(mutex_);
  while (!disowned_ && !closing_) {
    if (line_->has_failed() || !is_behind_) wake_.wait_for(lock, line_->has_failed() ? 500ms : 40ms);
    if (closing_) return;
    report(lock);
  }
}

}  // namespace amrc
