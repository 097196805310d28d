#include "server/daemon/streams.hpp"

#include <google/protobuf/util/delimited_message_util.h>

#include <algorithm>
#include <fstream>

#include "support/rpc.hpp"

namespace amrc {
namespace {

std::ifstream open_stored(const std::filesystem::path& path) {
  std::ifstream file(path, std::ios::binary);
  if (!file) throw std::system_error(errno, std::generic_category(), "cannot read " + path.string());
  return file;
}

void send_file(const std::filesystem::path& path, const std::string& name, const Send<v1::FileChunk>& send) {
  std::ifstream file = open_stored(path);
  v1::FileChunk chunk;
  chunk.set_path(name);
  std::string& data = *chunk.mutable_data();
  do {
    data.resize(chunk_bytes);
    data.resize(file.read(data.data(), chunk_bytes).gcount());
    if (file.bad()) throw std::runtime_error("cannot read " + path.string());
    send(chunk);
  } while (!file.eof());
}

/// Files go before subfolders are listed, so that a running job's fields.pvd names no file that is missed.
void send_folder(const std::filesystem::path& folder, const std::string& prefix, const v1::FetchResultsRequest& request,
                 const Send<v1::FileChunk>& send) {
  std::vector<std::filesystem::directory_entry> entries(std::filesystem::directory_iterator(folder), {});
  std::ranges::sort(entries, {}, [](const auto& entry) { return std::pair(entry.is_directory(), entry.path()); });
  for (const std::filesystem::directory_entry& entry : entries) {
    const std::string name = prefix + entry.path().filename().string();
    if (entry.is_directory()) {
      send_folder(entry.path(), name + '/', request, send);
    } else if (!name.ends_with(".part") && (request.paths().empty() || std::ranges::count(request.paths(), name) > 0)) {
      send_file(entry.path(), name, send);
    }
  }
}

}  // namespace

EventStream::EventStream(Store& store, v1::WatchJobRequest request, Send<v1::Event> send, std::int64_t mesh_number)
    : store_(store), request_(std::move(request)), send_(std::move(send)), mesh_number_(mesh_number) {}

bool EventStream::catch_up() {
  constexpr int batch = 256;
  const v1::Job job = store_.job(request_.job_id());  // read first: a job that has ended has all its events
  for (std::vector<v1::Event> events;
       !(events = store_.events_after(job.id(), request_.after_sequence(), batch, Store::Held::included)).empty();) {
    const std::int64_t written = store_.written_through(job.id());
    request_.set_after_sequence(events.back().sequence());
    for (v1::Event& event : events) {
      event.set_sequence(std::min(event.sequence(), written));  // a client must not rejoin from what may be lost
      event.has_snapshot() ? send_snapshot(event) : send_(event);
    }
  }
  return has_ended(job.state());
}

void EventStream::send_snapshot(const v1::Event& event) {
  const bool wanted = request_.snapshots() == v1::WatchJobRequest::SNAPSHOTS_SWEEPS ||
                      (request_.snapshots() == v1::WatchJobRequest::SNAPSHOTS_ALL && event.snapshot().sweep() == 0) ||
                      (request_.snapshots() == v1::WatchJobRequest::SNAPSHOTS_LATEST &&
                       !store_.has_snapshot_after(request_.job_id(), event.sequence()));
  if (!wanted) return;
  const v1::Snapshot& header = event.snapshot();
  const JobFolder folder = store_.folder(request_.job_id());
  int teams = 1;  // of that time
  while (std::filesystem::exists(folder.snapshot_mesh(header.mesh_number(), teams))) ++teams;
  if (request_.surface_only() && header.dimension() == 3) {
    for (int team = 0; team < teams; ++team) send_parts(folder.snapshot_surface(header, team), event.sequence());
    v1::Event last = event;
    last.mutable_snapshot()->set_surface_only(true);
    return send_(last);
  }
  for (int team = 0; team < teams; ++team) {
    if (header.mesh_number() != mesh_number_)
      send_parts(folder.snapshot_mesh(header.mesh_number(), team), event.sequence());
    send_parts(folder.snapshot_fields(header, team), event.sequence());
  }
  mesh_number_ = header.mesh_number();
  send_(event);
}

void EventStream::send_parts(const std::filesystem::path& path, std::int64_t sequence) {
  std::ifstream file = open_stored(path);
  google::protobuf::io::IstreamInputStream input(&file);
  while (true) {
    v1::Event part;
    bool at_end = false;
    if (!google::protobuf::util::ParseDelimitedFromZeroCopyStream(part.mutable_snapshot(), &input, &at_end)) {
      if (at_end) return;
      throw std::runtime_error(path.string() + " is damaged");
    }
    part.set_sequence(sequence);
    part.mutable_snapshot()->set_more(true);
    send_(part);
  }
}

void send_results(const JobFolder& folder, const v1::FetchResultsRequest& request, const Send<v1::FileChunk>& send) {
  send_folder(folder.results(), "", request, send);
}

}  // namespace amrc
