#include "server/worker/link.hpp"

#include <utility>

#include "amrc/internal/worker_link.grpc.pb.h"
#include "server/handover.hpp"
#include "support/rpc.hpp"

namespace amrc {

using namespace std::chrono_literals;

constexpr std::ptrdiff_t most_batches = 500;  // in one report, which keeps a message small

struct Link::Connection {
  std::string address;
  std::unique_ptr<internal::WorkerLink::Stub> stub;
  bool failed = true;

  grpc::Status call(const JobFolder& folder, const internal::ReportRequest& request, internal::Orders& orders) {
    if (failed) {
      const std::optional<Ticket> ticket = Ticket::read(folder);
      if (!ticket) return {grpc::PERMISSION_DENIED, ""};
      if (std::exchange(address, ticket->address) != ticket->address)
        stub = internal::WorkerLink::NewStub(open_channel(address, ticket->authority));
    }
    grpc::ClientContext context;
    context.set_deadline(std::chrono::system_clock::now() + 30s);
    grpc::Status status = stub->Report(&context, request, &orders);
    failed = !status.ok();
    return status;
  }
};

Link::Link(JobFolder folder, std::string job_id, std::string secret)
    : folder_(std::move(folder)), connection_(std::make_unique<Connection>()) {
  header_.set_job_id(std::move(job_id));
  header_.set_secret(std::move(secret));
  std::unique_lock lock(mutex_);
  const auto deadline = std::chrono::steady_clock::now() + 5min;
  for (report(lock); !answered_; report(lock)) {
    if (disowned_) throw Disowned("the daemon does not know this worker");
    if (std::chrono::steady_clock::now() > deadline)
      throw Disowned("no daemon answers at " + connection_->address + "; check its --advertise");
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

std::deque<internal::Batch> Link::undelivered() {
  const std::lock_guard lock(mutex_);
  return pending_;
}

bool Link::drain(std::chrono::seconds patience) {
  std::unique_lock lock(mutex_);
  wake_.notify_one();
  reported_.wait_for(lock, patience, [this] { return pending_.empty() || disowned_; });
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
  const std::ptrdiff_t count = std::min(std::ssize(pending_), most_batches);
  request.mutable_batches()->Add(pending_.begin(), pending_.begin() + count);
  if (count < before_checkpoint_) request.clear_checkpoint_request();
  internal::Orders orders;
  lock.unlock();
  const grpc::Status status = connection_->call(folder_, request, orders);
  lock.lock();
  disowned_ = status.error_code() == grpc::PERMISSION_DENIED;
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
    if (connection_->failed || std::ssize(pending_) < most_batches)
      wake_.wait_for(lock, connection_->failed ? 500ms : 40ms);
    if (closing_) return;
    report(lock);
  }
}

}  // namespace amrc
