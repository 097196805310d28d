// The routes of docs/dashboard.md. By the time that one is called, the request's origin and token have been checked.
#pragma once

#include <httplib.h>

#include "amrc/v1/jobs.grpc.pb.h"
#include "server/daemon/services.hpp"

namespace amrc {

/// Calls that go to the gRPC service, so that its rules hold for them too. Keeps references to its arguments.
void add_calls(httplib::Server& server, v1::JobService::Stub& service);
void add_upload(httplib::Server& server, v1::JobService::Stub& service);

/// Events, snapshots and files. None of these waits, since a browser has only six connections for all its tabs.
void add_views(httplib::Server& server, Backend& backend);

/// A call on behalf of a request's sender.
std::unique_ptr<grpc::ClientContext> context_of(const httplib::Request& request);

/// As JSON; the message is left out unless the status is OK.
void reply(httplib::Response& response, const grpc::Status& status, const google::protobuf::Message* message = nullptr);

std::string json_of(const google::protobuf::Message& message);

}  // namespace amrc
