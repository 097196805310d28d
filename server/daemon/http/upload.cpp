#include "input/case_source.hpp"
#include "server/daemon/http/routes.hpp"
#include "server/daemon/refusal.hpp"
#include "support/rpc.hpp"

namespace amrc {
namespace {

/// Turns the parts of a form into the messages of SubmitJob as they arrive, so that no file is held in memory.
class Upload {
 public:
  Upload(v1::JobService::Stub& service, const httplib::Request& request)
      : context_(context_of(request)), writer_(service.SubmitJob(context_.get(), &job_)) {}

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

  void close() {
    end_part();
    submit();
    writer_->WritesDone();
  }

  /// `reading` is what came of reading the form.
  void finish(const grpc::Status& reading, httplib::Response& response) {
    if (!reading.ok()) context_->TryCancel();
    const grpc::Status status = writer_->Finish();
    reply(response, reading.ok() ? status : reading, &job_);
  }

 private:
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
    } else if (!part_.name.empty()) {
      throw Refusal(grpc::INVALID_ARGUMENT, "the form's fields are case, set, ranks, request_id and file");
    }
  }

  // Once the service has answered, writes fail, and the rest of the form is read in vain so that the answer arrives.
  void submit() {
    if (!std::exchange(has_submitted_, true)) writer_->Write(first_);
  }

  void send_piece() {
    v1::SubmitJobRequest piece;
    piece.mutable_file()->set_path(valid_utf8(part_.filename));
    piece.mutable_file()->set_data(std::exchange(part_.content, {}));
    writer_->Write(piece);
  }

  v1::Job job_;
  std::unique_ptr<grpc::ClientContext> context_;
  std::unique_ptr<grpc::ClientWriter<v1::SubmitJobRequest>> writer_;
  v1::SubmitJobRequest first_;
  httplib::MultipartFormData part_;
  std::size_t field_bytes_ = 0;
  bool has_submitted_ = false;
};

}  // namespace

void add_upload(httplib::Server& server, v1::JobService::Stub& service) {
  server.Post("/api/jobs", [&service](const httplib::Request& request, httplib::Response& response,
                                      const httplib::ContentReader& read) {
    Upload upload(service, request);
    upload.finish(answer([&] {
                    if (!request.is_multipart_form_data() ||
                        !read([&](const httplib::MultipartFormData& part) { return upload.start_part(part), true; },
                              [&](const char* data, std::size_t size) {
                                return upload.add({data, size}), true;
                              }))
                      throw Refusal(grpc::INVALID_ARGUMENT,
                                    "the body is not a whole form of the type multipart/form-data");
                    upload.close();
                  }),
                  response);
  });
}

}  // namespace amrc
