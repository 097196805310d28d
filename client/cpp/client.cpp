#include "amrc/client.hpp"

#include <fstream>

#include "amrc/v1/jobs.grpc.pb.h"
#include "download.hpp"
#include "input/error.hpp"
#include "input/text.hpp"
#include "support/rpc.hpp"
#include "uploads.hpp"

namespace amrc {
namespace {

using Kind = ClientError::Kind;
using Stub = v1::JobService::Stub;

void add_settings(const Settings& settings, google::protobuf::RepeatedPtrField<v1::Setting>& list) {
  for (const auto& [key, value] : settings) {
    v1::Setting& setting = *list.Add();
    setting.set_key(valid_utf8(key));
    setting.set_value(valid_utf8(value));
  }
}

template <class Request>
Request about(const std::string& job_id) {
  Request request;
  request.set_job_id(valid_utf8(job_id));
  return request;
}

/// Stops early if the daemon has already answered.
void upload(const std::filesystem::path& path, grpc::ClientWriter<v1::SubmitJobRequest>& writer) {
  std::ifstream file(path, std::ios::binary);
  v1::SubmitJobRequest part;
  part.mutable_file()->set_path(path.filename());
  std::string& data = *part.mutable_file()->mutable_data();
  do {
    data.resize(chunk_bytes);
    data.resize(file.read(data.data(), chunk_bytes).gcount());
  } while (writer.Write(part) && file);
}

/// Joins the parts of snapshots, and puts back a mesh that was not sent again.
class SnapshotAssembler {
 public:
  /// True if `event` now holds a whole snapshot.
  bool complete(v1::Event& event) {
    parts_.MergeFrom(event.snapshot());
    if (event.snapshot().more()) return false;
    parts_.clear_more();
    if (parts_.cells().empty()) {
      parts_.MergeFrom(mesh_);
    } else {
      *mesh_.mutable_points() = parts_.points();
      *mesh_.mutable_cells() = parts_.cells();
    }
    *event.mutable_snapshot() = std::exchange(parts_, {});
    return true;
  }

 private:
  v1::Snapshot parts_;
  v1::Snapshot mesh_;
};

}  // namespace

struct Client::Connection {
  std::string address;
  std::unique_ptr<Stub> stub;

  void check(const grpc::Status& status) const {
    switch (status.error_code()) {
      case grpc::OK: return;
      case grpc::INVALID_ARGUMENT:
      case grpc::FAILED_PRECONDITION: throw ClientError(Kind::bad_input, status.error_message());
      case grpc::NOT_FOUND: throw ClientError(Kind::not_found, status.error_message());
      case grpc::PERMISSION_DENIED:
      case grpc::UNAUTHENTICATED: throw ClientError(Kind::unavailable, status.error_message());
      case grpc::CANCELLED:
      case grpc::UNAVAILABLE:
        throw ClientError(Kind::unavailable, "no daemon answers at " + address + " (" + status.error_message() +
                                                 "). Start amrcd there, or check the address.");
      default: throw ClientError(Kind::other, status.error_message());
    }
  }

  template <class Request, class Response>
  [[nodiscard]] Response call(grpc::Status (Stub::*method)(grpc::ClientContext*, const Request&, Response*),
                              const Request& request) const {
    grpc::ClientContext context;
    Response response;
    check((*stub.*method)(&context, request, &response));
    return response;
  }

  /// Reads until the stream ends or `handle` returns false.
  template <class Request, class Message, class Handle>
  void stream(std::unique_ptr<grpc::ClientReader<Message>> (Stub::*method)(grpc::ClientContext*, const Request&),
              const Request& request, const Handle& handle) const {
    grpc::ClientContext context;  // its end cancels the call
    const auto reader = (*stub.*method)(&context, request);
    for (Message message; reader->Read(&message);)
      if (!handle(message)) return;
    check(reader->Finish());
  }
};

Client::Client(const std::string& address)
    : connection_(std::make_shared<Connection>(Connection{address, v1::JobService::NewStub(open_channel(address))})) {}

v1::Job Client::submit(const std::filesystem::path& case_file, const SubmitOptions& options) const {
  v1::SubmitJobRequest first;
  v1::Submission& submission = *first.mutable_submission();
  submission.set_request_id(options.request_id);
  submission.set_ranks(options.ranks);
  add_settings(options.overrides, *submission.mutable_overrides());
  std::optional<Uploads> uploads;
  try {
    CaseSource source = read_case_source(case_file);
    for (const v1::Setting& setting : submission.overrides())
      source.overrides.push_back({setting.key(), setting.value()});
    submission.set_file_name(source.file_name);
    submission.set_case_text(source.text);
    uploads.emplace(source);
  } catch (const InputError& error) {
    throw ClientError(Kind::bad_input, error.what());
  }

  grpc::ClientContext context;
  v1::Job job;
  const auto writer = connection_->stub->SubmitJob(&context, &job);
  if (writer->Write(first))
    for (const std::filesystem::path& file : uploads->files()) upload(file, *writer);
  writer->WritesDone();
  connection_->check(writer->Finish());
  return job;
}

v1::Job Client::job(const std::string& job_id) const {
  return connection_->call(&Stub::GetJob, about<v1::GetJobRequest>(job_id));
}

std::vector<v1::Job> Client::jobs() const {
  std::vector<v1::Job> all;
  v1::ListJobsRequest request;
  do {
    const v1::ListJobsResponse page = connection_->call(&Stub::ListJobs, request);
    all.insert(all.end(), page.jobs().begin(), page.jobs().end());
    request.set_page_token(page.next_page_token());
  } while (!request.page_token().empty());
  return all;
}

void Client::watch(const std::string& job_id, const std::function<bool(const v1::Event&)>& handle,
                   const WatchOptions& options) const {
  auto request = about<v1::WatchJobRequest>(job_id);
  request.set_after_sequence(options.after_sequence);
  request.set_snapshots(options.snapshots);
  request.set_surface_only(options.surface_only);
  SnapshotAssembler snapshots;
  connection_->stream(&Stub::WatchJob, request, [&](v1::Event& event) {
    return (event.has_snapshot() && !snapshots.complete(event)) || handle(event);
  });
}

v1::Job Client::wait(const std::string& job_id) const {
  watch(job_id, [](const v1::Event& /*event*/) { return true; },
        {.after_sequence = std::numeric_limits<std::int64_t>::max()});
  return job(job_id);
}

v1::Steering Client::steer(const std::string& job_id, const Settings& settings, const std::string& request_id) const {
  auto request = about<v1::SteerJobRequest>(job_id);
  request.set_request_id(request_id);
  add_settings(settings, *request.mutable_settings());
  return connection_->call(&Stub::SteerJob, request);
}

v1::Job Client::cancel(const std::string& job_id) const {
  return connection_->call(&Stub::CancelJob, about<v1::CancelJobRequest>(job_id));
}

void Client::fetch(const std::string& job_id, const std::filesystem::path& folder) const {
  try {
    Download download(folder);
    connection_->stream(&Stub::FetchResults, about<v1::FetchResultsRequest>(job_id), [&](const v1::FileChunk& chunk) {
      download.add(chunk);
      return true;
    });
    download.finish();
  } catch (const std::system_error& error) {
    throw ClientError(Kind::bad_input, std::string(error.what()) + ". Fetch into a folder that can take the results.");
  }
}

std::string Client::read(const std::string& job_id, const std::string& path) const {
  auto request = about<v1::FetchResultsRequest>(job_id);
  request.add_paths(path);
  std::string text;
  connection_->stream(&Stub::FetchResults, request, [&](const v1::FileChunk& chunk) {
    text += chunk.data();
    return true;
  });
  return text;
}

}  // namespace amrc
