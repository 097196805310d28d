#include <fstream>

#include "server/daemon/http/routes.hpp"
#include "server/daemon/refusal.hpp"
#include "server/daemon/streams.hpp"
#include "support/rpc.hpp"

namespace amrc {
namespace {

using httplib::Request;
using httplib::Response;

void course(Backend& backend, const v1::Job& job, const Request& request, Response& response) {
  response.set_content(course_of(backend, job, number_in(request.get_param_value("after"))), "application/json");
}

void events(Backend& backend, const v1::Job& job, const Request& request, Response& response) {
  constexpr int most = 2000;
  std::vector<std::string> texts;
  std::ranges::transform(backend.store.events_after(job.id(), number_in(request.get_param_value("after")), most),
                         std::back_inserter(texts), json_of);
  response.set_content(
      fmt::format(R"({{"job":{},"more":{},"events":[{}]}})", json_of(job), texts.size() == most, fmt::join(texts, ",")),
      "application/json");
}

void snapshot(Backend& backend, const v1::Job& job, const Request& request, Response& response) {
  const std::int64_t sequence = number_in(request.matches[2]);
  const std::vector<v1::Event> found = backend.store.events_after(job.id(), sequence - 1, 1);
  if (found.empty() || !found[0].has_snapshot()) throw Refusal(grpc::NOT_FOUND, "this event is not a snapshot");
  v1::WatchJobRequest watch;
  watch.set_job_id(job.id());
  watch.set_snapshots(v1::WatchJobRequest::SNAPSHOTS_SWEEPS);
  watch.set_surface_only(true);
  const auto write = [&store = backend.store, watch, event = found[0],
                      mesh = number_in(request.get_param_value("mesh")),
                      stream = backend.metrics.open_stream()](std::size_t /*offset*/, httplib::DataSink& sink) {
    const Send<v1::Event> send = [&](const v1::Event& part) {
      const std::string bytes = part.snapshot().SerializeAsString();  // messages merge by concatenation
      if (!sink.write(bytes.data(), bytes.size())) throw Refusal(grpc::CANCELLED, "the client has gone");
    };
    const bool whole = answer([&] { EventStream(store, watch, send, mesh).send_snapshot(event); }).ok();
    if (whole) sink.done();
    return whole;
  };
  response.set_chunked_content_provider("application/x-protobuf", write);
}

/// Their sizes, by path.
std::map<std::string, std::uintmax_t> files_in(const std::filesystem::path& folder) {
  std::map<std::string, std::uintmax_t> files;
  std::error_code gone;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(folder, gone))
    if (entry.is_regular_file() && entry.path().extension() != ".part")
      files[entry.path().lexically_relative(folder)] = entry.file_size(gone);
  return files;
}

void list_results(Backend& backend, const v1::Job& job, const Request& /*request*/, Response& response) {
  reply_json(response, Json(files_in(backend.store.folder(job.id()).results())));
}

void show_case(Backend& backend, const v1::Job& job, const Request& /*request*/, Response& response) {
  const std::filesystem::path input = backend.store.folder(job.id()).input();
  const CaseSource source = load_case_source(input);
  Json overrides = Json::array();
  for (const auto& [key, value] : source.overrides) overrides.push_back({{"key", key}, {"value", value}});
  reply_json(response, Json{{"file_name", source.file_name},
                            {"text", source.text},
                            {"overrides", overrides},
                            {"files", files_in(uploaded_file(input, ""))}});
}

void send_file(Backend& backend, const std::filesystem::path& folder, const std::filesystem::path& name,
               Response& response) {
  std::error_code unreadable;
  if (name.is_absolute() || name.native().find('\0') != std::string::npos || std::ranges::count(name, "..") > 0 ||
      name.extension() == ".part" || !std::filesystem::is_regular_file(folder / name, unreadable))
    throw Refusal(grpc::NOT_FOUND, "the job has no such file");
  const auto file = std::make_shared<std::ifstream>(folder / name, std::ios::binary | std::ios::ate);
  const std::streamoff size = file->tellg();
  if (size <= 0) return;
  response.set_content_provider(
      size, "application/octet-stream",
      [file, stream = backend.metrics.open_stream()](std::size_t offset, std::size_t length, httplib::DataSink& sink) {
        std::string piece(std::min(length, chunk_bytes), '\0');
        return file->seekg(static_cast<std::streamoff>(offset)).read(piece.data(), std::ssize(piece)) &&
               sink.write(piece.data(), piece.size());
      });
}

void send_result(Backend& backend, const v1::Job& job, const Request& request, Response& response) {
  send_file(backend, backend.store.folder(job.id()).results(), request.matches[2].str(), response);
}

void send_input(Backend& backend, const v1::Job& job, const Request& request, Response& response) {
  send_file(backend, uploaded_file(backend.store.folder(job.id()).input(), ""), request.matches[2].str(), response);
}

}  // namespace

void add_views(httplib::Server& server, Backend& backend) {
  for (const auto& [path, view] : {std::pair("events", &events),
                                   {R"(snapshots/(\d+))", &snapshot},
                                   {"course", &course},
                                   {"case", &show_case},
                                   {"case/(.+)", &send_input},
                                   {"files", &list_results},
                                   {"files/(.+)", &send_result}})
    server.Get(
        std::string(R"(/api/jobs/(\d+)/)") + path, [&backend, view = view](const Request& request, Response& response) {
          reply(response, answer([&] { view(backend, backend.store.job(request.matches[1]), request, response); }));
        });
}

}  // namespace amrc
