// The routes of docs/dashboard.md. By the time that one is called, the request's origin and token have been checked.
#pragma once

#include <httplib.h>

#include "amrc/v1/jobs.grpc.pb.h"
#include "server/daemon/services.hpp"

namespace amrc {

/// Calls that go to the gRPC service, so that its rules hold for them too. Keeps references to its arguments.
void add_calls(httplib::Server& server, v1::JobService::Stub& service);

/// The forms that submit a case, or only check it.
void add_uploads(httplib::Server& server, v1::JobService::Stub& service, Backend& backend);

/// The list of jobs and studies, with search and paging.
void add_catalogue(httplib::Server& server, Backend& backend);

/// Events, snapshots and files. None of these waits, since a browser has only six connections for all its tabs.
void add_views(httplib::Server& server, Backend& backend);

/// A job's events after a sequence number, as the JSON that docs/dashboard.md describes: its steps go by column.
std::string course_of(Backend& backend, const v1::Job& job, std::int64_t after);

/// Takes an empty text for 0. Throws a Refusal unless it is a whole number.
std::int64_t number_in(const std::string& text);

/// A call on behalf of a request's sender.
std::unique_ptr<grpc::ClientContext> context_of(const httplib::Request& request);

/// As JSON; the message is left out unless the status is OK.
void reply(httplib::Response& response, const grpc::Status& status, const google::protobuf::Message* message = nullptr);

void reply_json(httplib::Response& response, const Json& body);

std::string json_of(const google::protobuf::Message& message);

}  // namespace amrc
