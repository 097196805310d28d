#pragma once

#include <memory>

#include "server/daemon/scheduler.hpp"

namespace grpc {
class Service;
}

namespace amrc {

/// amrc.v1.JobService, for clients. Keeps references to its arguments.
std::unique_ptr<grpc::Service> make_job_service(Store& store, Scheduler& scheduler);

/// amrc.internal.WorkerLink, for workers. Keeps references to its arguments.
std::unique_ptr<grpc::Service> make_link_service(Store& store, Scheduler& scheduler);

}  // namespace amrc
