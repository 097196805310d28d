#pragma once

#include <utility>

#include "amrc/internal/worker_link.grpc.pb.h"
#include "server/handover.hpp"
#include "support/rpc.hpp"

namespace amrc {

/// A connection to the daemon that the job's ticket names. After a failure it looks there again, since the daemon may
/// have moved.
class DaemonLine {
 public:
  using Stub = internal::WorkerLink::Stub;

  explicit DaemonLine(JobFolder folder) : folder_(std::move(folder)) {}

  /// Without a ticket, the status is PERMISSION_DENIED.
  template <class Request, class Response>
  grpc::Status call(grpc::Status (Stub::*method)(grpc::ClientContext*, const Request&, Response*),
                    const Request& request, Response& response, std::chrono::seconds patience) {
    if (has_failed_) {
      const std::optional<Ticket> ticket = Ticket::read(folder_);
      if (!ticket) return {grpc::PERMISSION_DENIED, ""};
      if (std::exchange(address_, ticket->address) != ticket->address)
        stub_ = internal::WorkerLink::NewStub(open_channel(address_, ticket->authority));
    }
    grpc::ClientContext context;
    context.set_deadline(std::chrono::system_clock::now() + patience);
    grpc::Status status = (*stub_.*method)(&context, request, &response);
    has_failed_ = !status.ok();
    return status;
  }

  [[nodiscard]] const std::string& address() const { return address_; }
  [[nodiscard]] bool has_failed() const { return has_failed_; }

 private:
  JobFolder folder_;
  std::string address_;
  std::unique_ptr<Stub> stub_;
  bool has_failed_ = true;
};

}  // namespace amrc
