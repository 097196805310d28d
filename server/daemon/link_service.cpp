#include "amrc/internal/worker_link.grpc.pb.h"
#include "server/daemon/refusal.hpp"
#include "server/daemon/services.hpp"

namespace amrc {
namespace {

class LinkService final : public internal::WorkerLink::Service {
 public:
  explicit LinkService(Scheduler& scheduler) : scheduler_(scheduler) {}

  grpc::Status Report(grpc::ServerContext* /*context*/, const internal::ReportRequest* request,
                      internal::Orders* orders) override {
    return answer([&] { *orders = scheduler_.hear(*request); });
  }

  grpc::Status Pulse(grpc::ServerContext* /*context*/, const internal::PulseRequest* request,
                     internal::PulseResponse* response) override {
    return answer([&] { *response = scheduler_.hear(*request); });
  }

 private:
  Scheduler& scheduler_;
};

}  // namespace

std::unique_ptr<grpc::Service> make_link_service(Scheduler& scheduler) {
  return std::make_unique<LinkService>(scheduler);
}

}  // namespace amrc
