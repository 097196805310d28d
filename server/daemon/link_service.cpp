#include "amrc/internal/worker_link.grpc.pb.h"
#include "server/daemon/refusal.hpp"
#include "server/daemon/services.hpp"

namespace amrc {
namespace {

class LinkService final : public internal::WorkerLink::Service {
 public:
  LinkService(Store& store, Scheduler& scheduler) : store_(store), scheduler_(scheduler) {}

  grpc::Status Report(grpc::ServerContext* /*context*/, const internal::ReportRequest* request,
                      internal::Orders* orders) override {
    return answer([&] {
      orders->set_cancel(scheduler_.is_cancelled(request->job_id(), request->secret()));
      if (!request->events().empty())
        store_.record(request->job_id(), {request->events().begin(), request->events().end()});
      for (v1::Steering& steering : store_.steering_after(request->job_id(), request->last_steering()))
        *orders->add_steering() = std::move(steering);
    });
  }

 private:
  Store& store_;
  Scheduler& scheduler_;
};

}  // namespace

std::unique_ptr<grpc::Service> make_link_service(Store& store, Scheduler& scheduler) {
  return std::make_unique<LinkService>(store, scheduler);
}

}  // namespace amrc
