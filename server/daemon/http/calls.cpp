#include <google/protobuf/util/json_util.h>

#include "server/daemon/http/routes.hpp"
#include "server/daemon/refusal.hpp"

namespace amrc {
namespace {

using Stub = v1::JobService::Stub;

int http_status(grpc::StatusCode code) {
  switch (code) {
    case grpc::INVALID_ARGUMENT: return 400;
    case grpc::UNAUTHENTICATED: return 401;
    case grpc::PERMISSION_DENIED: return 403;
    case grpc::NOT_FOUND: return 404;
    case grpc::FAILED_PRECONDITION: return 409;
    case grpc::RESOURCE_EXHAUSTED: return 429;
    case grpc::CANCELLED:
    case grpc::UNAVAILABLE: return 503;
    default: return 500;
  }
}

/// The body is the request as JSON, apart from the job, which is in the path.
template <class Request, class Answer>
httplib::Server::Handler forward(Stub& service,
                                 grpc::Status (Stub::*call)(grpc::ClientContext*, const Request&, Answer*)) {
  return [&service, call](const httplib::Request& request, httplib::Response& response) {
    Request message;
    if (const auto parsed =
            google::protobuf::util::JsonStringToMessage(request.body.empty() ? "{}" : request.body, &message);
        !parsed.ok())
      return reply(response, {grpc::INVALID_ARGUMENT, "the body is not this request: " + parsed.ToString()});
    if constexpr (std::is_same_v<Request, v1::ListJobsRequest>) {
      message.set_page_size(1000);
      message.set_page_token(valid_utf8(request.get_param_value("page_token")));
    } else {
      message.set_job_id(request.matches[1]);
    }
    Answer result;
    const auto context = context_of(request);
    if (request.has_param("wait")) {
      constexpr std::int64_t longest_wait = 3600;
      const auto seconds = parse_number<std::int64_t>(request.get_param_value("wait")).value_or(0);
      if (seconds < 1 || seconds > longest_wait)
        return reply(response, {grpc::INVALID_ARGUMENT, "wait must be a whole number of seconds, from 1 to 3600"});
      context->set_deadline(std::chrono::system_clock::now() + std::chrono::seconds(seconds));
    }
    const grpc::Status status = (service.*call)(context.get(), message, &result);
    if (status.error_code() != grpc::DEADLINE_EXCEEDED) return reply(response, status, &result);
    response.status = 202;
    reply_json(response, Json{{"pending", true}});
  };
}

}  // namespace

std::unique_ptr<grpc::ClientContext> context_of(const httplib::Request& request) {
  auto context = std::make_unique<grpc::ClientContext>();
  std::string header = request.get_header_value("Authorization");
  std::erase_if(header, [](unsigned char letter) { return letter < ' ' || letter > '~'; });  // gRPC would abort
  context->AddMetadata("authorization", header);
  return context;
}

std::string json_of(const google::protobuf::Message& message) {
  google::protobuf::util::JsonPrintOptions options;
  options.preserve_proto_field_names = true;
  options.always_print_primitive_fields = true;
  std::string text;
  if (!google::protobuf::util::MessageToJsonString(message, &text, options).ok())
    throw std::runtime_error("a message has no JSON form");
  return text;
}

void reply(httplib::Response& response, const grpc::Status& status, const google::protobuf::Message* message) {
  if (status.ok()) {
    if (message != nullptr) response.set_content(json_of(*message), "application/json");
    return;
  }
  response.status = http_status(status.error_code());
  if (status.error_code() == grpc::UNAUTHENTICATED) response.set_header("WWW-Authenticate", "Bearer");
  reply_json(response, Json{{"error", valid_utf8(status.error_message())}});
}

void reply_json(httplib::Response& response, const Json& body) {
  response.set_content(body.dump(-1, ' ', false, Json::error_handler_t::replace), "application/json");
}

std::int64_t number_in(const std::string& text) {
  const std::optional<std::int64_t> number = text.empty() ? 0 : parse_number<std::int64_t>(text);
  if (!number) throw Refusal(grpc::INVALID_ARGUMENT, fmt::format("\"{}\" is not a whole number", excerpt(text)));
  return *number;
}

void add_calls(httplib::Server& server, Stub& service) {
  const std::string job = R"(/api/jobs/(\d+))";
  server.Get("/api/jobs", forward(service, &Stub::ListJobs));
  server.Get(job, forward(service, &Stub::GetJob));
  server.Delete(job, forward(service, &Stub::DeleteJob));
  server.Post(job + "/steer", forward(service, &Stub::SteerJob));
  server.Post(job + "/pause", forward(service, &Stub::PauseJob));
  server.Post(job + "/resume", forward(service, &Stub::ResumeJob));
  server.Post(job + "/cancel", forward(service, &Stub::CancelJob));
  server.Post(job + "/checkpoint", forward(service, &Stub::CheckpointJob));
  server.Post(job + "/fork", forward(service, &Stub::ForkJob));
}

}  // namespace amrc
