#pragma once

#include <memory>

#include "server/daemon/access.hpp"
#include "server/daemon/admission.hpp"
#include "server/daemon/metrics.hpp"

namespace grpc {
class ChannelInterface;
class Service;
}  // namespace grpc

namespace amrc {

/// What the daemon's services work with.
struct Backend {
  const DaemonOptions& options;
  Access& access;
  Store& store;
  Scheduler& scheduler;
  Admission admission{store, options};
  Metrics metrics{store, scheduler, options};
};

// Each keeps a reference to its argument.

/// amrc.v1.JobService, for clients.
std::unique_ptr<grpc::Service> make_job_service(Backend& backend);

/// amrc.internal.WorkerLink, for workers.
std::unique_ptr<grpc::Service> make_link_service(Scheduler& scheduler);

/// Serves HTTP at the address of --http for as long as the result lives; `channel` leads to the JobService.
/// Throws an InputError if it cannot.
std::shared_ptr<void> serve_http(Backend& backend, const std::shared_ptr<grpc::ChannelInterface>& channel);

}  // namespace amrc
