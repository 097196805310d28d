#include "input/case_source.hpp"
#include "server/daemon/delivery.hpp"
#include "server/daemon/http/routes.hpp"
#include "server/daemon/refusal.hpp"
#include "support/rpc.hpp"

namespace amrc {
namespace {

/// Turns the parts of a form into the messages of SubmitJob as they arrive, so that no file is held in memory.
class Upload {
 public:
  explicit Upload(std::function<void(const v1::SubmitJobRequest&)> send) : send_(std::move(send)) {}

  void read_all(const httplib::Request& request, const httplib::ContentReader& read) {
    if (!request.is_multipart_form_data() ||
        !read([&](const httplib::MultipartFormData& part) { return start_part(part), true; },
              [&](const char* data, std::size_t size) {
                return add({data, size}), true;
              }))
      throw Refusal(grpc::INVALID_ARGUMENT, "the body is not a whole form of the type multipart/form-data");
    end_part();
    submit();
  }

 private:
  void start_part(const httplib::MultipartFormData& part) {
    end_part();
    if (part.name != "file" && has_submitted_) throw Refusal(grpc::INVALID_ARGUMENT, "the files must come last");
    part_ = part;
    if (part.name == "file") submit();
  }

  void add(std::string_view data) {
    part_.content += data;
    if (part_.name == "file" && part_.content.size() >= chunk_bytes) send_piece();
    if (part_.name != "file") field_bytes_ += data.size();
    if (field_bytes_ > 3 * chunk_bytes)
      throw Refusal(grpc::RESOURCE_EXHAUSTED, "the case is over 3 MiB. Put long tables in files.");
  }

  void end_part() {
    v1::Submission& submission = *first_.mutable_submission();
    if (part_.name == "file") {
      send_piece();
    } else if (part_.name == "case") {
      submission.set_file_name(part_.filename.empty() ? "case" : valid_utf8(part_.filename));
      submission.set_case_text(decode_text(part_.content, submission.file_name()));
    } else if (part_.name == "set") {
      const Setting setting = parse_setting(part_.content);
      v1::Setting& added = *submission.add_overrides();
      added.set_key(setting.key);
      added.set_value(setting.value);
    } else if (part_.name == "ranks") {
      submission.set_ranks(static_cast<int>(
          std::clamp<std::int64_t>(parse_number<std::int64_t>(part_.content).value_or(-1), -1, 1 << 30)));
    } else if (part_.name == "request_id") {
      submission.set_request_id(valid_utf8(part_.content));
    } else if (part_.name == "study") {
      submission.set_study(valid_utf8(part_.content));
    } else if (!part_.name.empty()) {
      throw Refusal(grpc::INVALID_ARGUMENT, "the form's fields are case, set, ranks, request_id, study and file");
    }
  }

  void submit() {
    if (!std::exchange(has_submitted_, true)) send_(first_);
  }

  void send_piece() {
    v1::SubmitJobRequest piece;
    piece.mutable_file()->set_path(valid_utf8(part_.filename));
    piece.mutable_file()->set_data(std::exchange(part_.content, {}));
    send_(piece);
  }

  std::function<void(const v1::SubmitJobRequest&)> send_;
  v1::SubmitJobRequest first_;
  httplib::MultipartFormData part_;
  std::size_t field_bytes_ = 0;
  bool has_submitted_ = false;
};

void submit(v1::JobService::Stub& service, const httplib::Request& request, httplib::Response& response,
            const httplib::ContentReader& read) {
  v1::Job job;
  const auto context = context_of(request);
  const auto writer = service.SubmitJob(context.get(), &job);
  const grpc::Status reading = answer([&] {
    // Once the service has answered, writes fail, and the rest of the form is read in vain so that the answer arrives.
    Upload([&](const v1::SubmitJobRequest& part) { writer->Write(part); }).read_all(request, read);
    writer->WritesDone();
  });
  if (!reading.ok()) context->TryCancel();
  const grpc::Status status = writer->Finish();
  reply(response, reading.ok() ? status : reading, &job);
}

void check(Backend& backend, const httplib::Request& request, httplib::Response& response,
           const httplib::ContentReader& read) {
  const auto stream = backend.metrics.open_stream();
  const Caller caller = backend.access.identify(request.get_header_value("Authorization"));
  Delivery delivery(backend.store.data(), backend.options.limits.upload_bytes);
  grpc::Status status = answer([&] { caller.must_write(); });
  // A browser takes no answer before it has sent all, so the rest of a refused form is read in vain.
  Upload([&](const v1::SubmitJobRequest& part) {
    if (status.ok()) status = answer([&] { delivery.add(part); });
  }).read_all(request, read);
  if (!status.ok()) return reply(response, status);
  reply_json(response, backend.admission.check(delivery.folder()));
}

}  // namespace

void add_uploads(httplib::Server& server, v1::JobService::Stub& service, Backend& backend) {
  server.Post("/api/jobs",
              [&service](const httplib::Request& request, httplib::Response& response,
                         const httplib::ContentReader& read) { submit(service, request, response, read); });
  server.Post("/api/check", [&backend](const httplib::Request& request, httplib::Response& response,
                                       const httplib::ContentReader& read) {
    reply(response, answer([&] { check(backend, request, response, read); }));
  });
}

}  // namespace amrc
