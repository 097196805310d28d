#include <fstream>

#include "server/daemon/http/connections.hpp"
#include "server/daemon/http/routes.hpp"
#include "server/daemon/refusal.hpp"
#include "server/daemon/streams.hpp"
#include "support/rpc.hpp"

namespace amrc {
namespace {

using httplib::Request;
using httplib::Response;

std::int64_t number_in(const std::string& text) {
  const std::optional<std::int64_t> number = text.empty() ? 0 : parse_number<std::int64_t>(text);
  if (!number) throw Refusal(grpc::INVALID_ARGUMENT, fmt::format("\"{}\" is not a whole number", excerpt(text)));
  return *number;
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
std::map<std::string, std::uintmax_t> result_files(const JobFolder& folder) {
  std::map<std::string, std::uintmax_t> files;
  std::error_code replaced;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(folder.results()))
    if (entry.is_regular_file() && entry.path().extension() != ".part")
      files[entry.path().lexically_relative(folder.results())] = entry.file_size(replaced);
  return files;
}

void list_files(Backend& backend, const v1::Job& job, const Request& /*request*/, Response& response) {
  response.set_content(Json(result_files(backend.store.folder(job.id()))).dump(), "application/json");
}

void download(Backend& backend, const v1::Job& job, const Request& request, Response& response) {
  const JobFolder folder = backend.store.folder(job.id());
  if (!result_files(folder).contains(request.matches[2])) throw Refusal(grpc::NOT_FOUND, "the job has no such result");
  const auto file =
      std::make_shared<std::ifstream>(folder.results() / request.matches[2].str(), std::ios::binary | std::ios::ate);
  const std::streamoff size = file->tellg();
  if (!fit_range(request, size, response) || size <= 0) return;
  response.set_content_provider(
      size, "application/octet-stream",
      [file, stream = backend.metrics.open_stream()](std::size_t offset, std::size_t length, httplib::DataSink& sink) {
        std::string piece(std::min(length, chunk_bytes), '\0');
        return file->seekg(static_cast<std::streamoff>(offset)).read(piece.data(), std::ssize(piece)) &&
               sink.write(piece.data(), piece.size());
      });
}

}  // namespace

void add_views(httplib::Server& server, Backend& backend) {
  for (const auto& [path, view] : {std::pair("events", &events),
                                   {R"(snapshots/(\d+))", &snapshot},
                                   {"files", &list_files},
                                   {"files/(.+)", &download}})
    server.Get(
        std::string(R"(/api/jobs/(\d+)/)") + path, [&backend, view = view](const Request& request, Response& response) {
          reply(response, answer([&] { view(backend, backend.store.job(request.matches[1]), request, response); }));
        });
}

}  // namespace amrc
