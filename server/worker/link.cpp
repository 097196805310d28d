#include "server/worker/link.hpp"

#include <utility>

#include "amrc/internal/worker_link.grpc.pb.h"
#include "support/rpc.hpp"

namespace amrc {

using namespace std::chrono_literals;

Link::Link(const std::string& address, std::string job_id, std::string secret) {
  const std::shared_ptr<internal::WorkerLink::Stub> stub = internal::WorkerLink::NewStub(open_channel(address));
  call_ = [stub](const internal::ReportRequest& request) {
    grpc::ClientContext context;
    internal::Orders orders;
    if (const grpc::Status status = stub->Report(&context, request, &orders); !status.ok())
      throw std::runtime_error("lost the daemon: " + status.error_message());
    return orders;
  };
  pending_.set_job_id(std::move(job_id));
  pending_.set_secret(std::move(secret));
  std::unique_lock lock(mutex_);
  report(lock);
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

void Link::publish(v1::Event event) {
  const std::lock_guard lock(mutex_);
  *pending_.add_events() = std::move(event);
}

internal::Orders Link::take_orders() {
  const std::lock_guard lock(mutex_);
  if (!failure_.empty()) throw std::runtime_error(failure_);
  return std::exchange(orders_, {});
}

void Link::report(std::unique_lock<std::mutex>& lock) {
  constexpr int most_events = 1000;  // keeps a message small
  internal::ReportRequest request;
  request.set_job_id(pending_.job_id());
  request.set_secret(pending_.secret());
  request.set_last_steering(pending_.last_steering());
  const int count = std::min(pending_.events_size(), most_events);
  request.mutable_events()->Add(pending_.events().begin(), pending_.events().begin() + count);
  pending_.mutable_events()->DeleteSubrange(0, count);
  lock.unlock();
  const internal::Orders orders = call_(request);
  lock.lock();
  orders_.MergeFrom(orders);
  for (const v1::Steering& steering : orders.steering()) pending_.set_last_steering(steering.number());
}

void Link::keep_reporting() {
  try {
    std::unique_lock lock(mutex_);
    while (!closing_ || !pending_.events().empty()) {
      wake_.wait_for(lock, 40ms, [this] { return closing_; });
      report(lock);
    }
  } catch (const std::exception& error) {
    const std::lock_guard lock(mutex_);
    failure_ = error.what();
  }
}

}  // namespace amrc
