#include "amrc/client.hpp"

#include <fstream>

#include "connection.hpp"
#include "download.hpp"
#include "input/error.hpp"
#include "input/text.hpp"
#include "support/geometry.hpp"
#include "support/rpc.hpp"
#include "support/scratch.hpp"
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

/// Every request has one, so that the client itself can retry.
std::string id_or_new(const std::string& request_id) { return request_id.empty() ? random_token() : request_id; }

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

Client::Client(const std::string& address, const ClientOptions& options)
    : connection_(std::make_shared<Connection>(address, options)) {}

v1::Job Client::submit(const std::filesystem::path& case_file, const SubmitOptions& options) const {
  v1::SubmitJobRequest first;
  v1::Submission& submission = *first.mutable_submission();
  submission.set_request_id(id_or_new(options.request_id));
  submission.set_ranks(options.ranks);
  submission.set_study(valid_utf8(options.study));
  add_settings(options.overrides, *submission.mutable_overrides());
  const ScratchFolder scratch;
  std::vector<std::filesystem::path> uploads;
  try {
    CaseSource source = read_case_source(case_file);
    for (const v1::Setting& setting : submission.overrides())
      source.overrides.push_back({setting.key(), setting.value()});
    submission.set_file_name(source.file_name);
    submission.set_case_text(source.text);
    Case spec = parse_case(source);
    mesh_geometry(spec, scratch);
    uploads = named_files(spec);
  } catch (const InputError& error) {
    throw ClientError(Kind::bad_input, error.what());
  }

  v1::Job job;
  connection_->insist([&](grpc::ClientContext& context) {
    const auto writer = connection_->stub().SubmitJob(&context, &job);
    if (writer->Write(first))
      for (const std::filesystem::path& file : uploads) upload(file, *writer);
    writer->WritesDone();
    return writer->Finish();
  });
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
  connection_->stream(
      &Stub::WatchJob, request, [&] { snapshots = {}; },
      [&](v1::Event& event) {
        if (event.has_snapshot() && !snapshots.complete(event)) return true;
        request.set_after_sequence(event.sequence());
        return handle(event);
      });
}

v1::Job Client::wait(const std::string& job_id) const {
  watch(job_id, [](const v1::Event& /*event*/) { return true; },
        {.after_sequence = std::numeric_limits<std::int64_t>::max()});
  return job(job_id);
}

v1::Steering Client::steer(const std::string& job_id, const Settings& settings, const std::string& request_id) const {
  auto request = about<v1::SteerJobRequest>(job_id);
  request.set_request_id(id_or_new(request_id));
  add_settings(settings, *request.mutable_settings());
  return connection_->call(&Stub::SteerJob, request);
}

v1::Job Client::cancel(const std::string& job_id) const {
  return connection_->call(&Stub::CancelJob, about<v1::CancelJobRequest>(job_id));
}

v1::Job Client::pause(const std::string& job_id) const {
  return connection_->call(&Stub::PauseJob, about<v1::PauseJobRequest>(job_id));
}

v1::Job Client::resume(const std::string& job_id, int ranks) const {
  auto request = about<v1::ResumeJobRequest>(job_id);
  request.set_ranks(ranks);
  return connection_->call(&Stub::ResumeJob, request);
}

v1::Job Client::checkpoint(const std::string& job_id) const {
  return connection_->call(&Stub::CheckpointJob, about<v1::CheckpointJobRequest>(job_id));
}

v1::Job Client::fork(const std::string& job_id, const ForkOptions& options) const {
  auto request = about<v1::ForkJobRequest>(job_id);
  request.set_request_id(id_or_new(options.request_id));
  request.set_ranks(options.ranks);
  add_settings(options.overrides, *request.mutable_overrides());
  return connection_->call(&Stub::ForkJob, request);
}

void Client::remove(const std::string& job_id) const {
  static_cast<void>(connection_->call(&Stub::DeleteJob, about<v1::DeleteJobRequest>(job_id)));
}

void Client::fetch(const std::string& job_id, const std::filesystem::path& folder) const {
  try {
    Download download(folder);
    connection_->stream(
        &Stub::FetchResults, about<v1::FetchResultsRequest>(job_id), [&] { download = Download(folder); },
        [&](const v1::FileChunk& chunk) {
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
  connection_->stream(
      &Stub::FetchResults, request, [&] { text.clear(); },
      [&](const v1::FileChunk& chunk) {
        text += chunk.data();
        return true;
      });
  return text;
}

}  // namespace amrc
