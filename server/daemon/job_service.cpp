#include <charconv>

#include "amrc/v1/jobs.grpc.pb.h"
#include "input/case.hpp"
#include "server/daemon/refusal.hpp"
#include "server/daemon/services.hpp"
#include "server/daemon/streams.hpp"
#include "support/rpc.hpp"

namespace amrc {
namespace {

using grpc::ServerContext;
using grpc::Status;

Refusal client_gone() { return {grpc::CANCELLED, "the client has gone"}; }

template <class Message>
Send<Message> sender(grpc::ServerWriter<Message>* writer) {
  return [writer](const Message& message) {
    if (!writer->Write(message)) throw client_gone();
  };
}

v1::Steering requested_steering(const v1::SteerJobRequest& request) {
  if (request.settings().empty())
    throw Refusal(grpc::INVALID_ARGUMENT, "nothing to steer. Give one such as theta=0.2.");
  v1::Steering steering;
  for (const v1::Setting& setting : request.settings()) {
    const Steering change = parse_steering({setting.key(), setting.value()});
    (*steering.mutable_values())[change.key] = change.value;
  }
  return steering;
}

class JobService final : public v1::JobService::Service {
 public:
  explicit JobService(Backend& backend) : backend_(backend), store_(backend.store), scheduler_(backend.scheduler) {}

  Status SubmitJob(ServerContext* context, grpc::ServerReader<v1::SubmitJobRequest>* reader, v1::Job* job) override {
    return serve(context, __func__, [&](const Caller& caller) {
      caller.must_write();
      const auto stream = backend_.metrics.open_stream();
      const auto require_client = [&] {
        if (context->IsCancelled()) throw client_gone();
      };
      const auto read = [&](v1::SubmitJobRequest& part) {
        const bool more = reader->Read(&part);
        require_client();
        return more;
      };
      *job = backend_.admission.submit(caller.name, read, require_client);
    });
  }

  Status GetJob(ServerContext* context, const v1::GetJobRequest* request, v1::Job* job) override {
    return serve(context, __func__, [&](const Caller& /*anyone*/) { *job = store_.job(request->job_id()); });
  }

  Status ListJobs(ServerContext* context, const v1::ListJobsRequest* request, v1::ListJobsResponse* page) override {
    return serve(context, __func__, [&](const Caller& /*anyone*/) {
      const std::string& token = request->page_token();
      const char* end = token.data() + token.size();
      std::int64_t after = 0;
      if (request->page_size() < 0 || std::from_chars(token.data(), end, after).ptr != end)
        throw Refusal(grpc::INVALID_ARGUMENT, "the page size is negative, or the page token is not one of ours");
      const int size = request->page_size() == 0 ? 100 : std::min(request->page_size(), 1000);
      for (v1::Job& job : store_.jobs_after(after, size + 1)) *page->add_jobs() = std::move(job);
      if (page->jobs_size() <= size) return;
      page->mutable_jobs()->RemoveLast();
      page->set_next_page_token(page->jobs(size - 1).id());
    });
  }

  Status WatchJob(ServerContext* context, const v1::WatchJobRequest* request,
                  grpc::ServerWriter<v1::Event>* writer) override {
    return serve(context, __func__, [&](const Caller& /*anyone*/) {
      const auto stream = backend_.metrics.open_stream();
      EventStream events(store_, *request, sender(writer));
      wait_until(*context, [&] { return events.catch_up(); });
    });
  }

  Status SteerJob(ServerContext* context, const v1::SteerJobRequest* request, v1::Steering* steering) override {
    return change(context, __func__, request->job_id(), [&](const std::string& job_id) {
      const std::int64_t number = store_.add_steering(job_id, request->request_id(), requested_steering(*request));
      wait_until(*context, [&] {
        const bool ended = has_ended(store_.job(job_id).state());
        *steering = store_.steering_after(job_id, number - 1).at(0);
        if (steering->step() == 0 && ended)
          throw Refusal(grpc::FAILED_PRECONDITION, "job " + job_id + " ended before it could be steered");
        return steering->step() > 0;
      });
    });
  }

  Status CancelJob(ServerContext* context, const v1::CancelJobRequest* request, v1::Job* job) override {
    return change(context, __func__, request->job_id(), [&](const std::string& job_id) {
      wait_until(*context, [&] {
        scheduler_.cancel(job_id);
        return has_ended((*job = store_.job(job_id)).state());
      });
    });
  }

  Status PauseJob(ServerContext* context, const v1::PauseJobRequest* request, v1::Job* job) override {
    return change(context, __func__, request->job_id(), [&](const std::string& job_id) {
      scheduler_.pause(job_id);
      wait_until(*context, [&] { return !scheduler_.is_stopping(job_id); });
      *job = store_.job(job_id);
    });
  }

  Status ResumeJob(ServerContext* context, const v1::ResumeJobRequest* request, v1::Job* job) override {
    return change(context, __func__, request->job_id(), [&](const std::string& job_id) {
      backend_.admission.check_ranks(request->ranks());
      scheduler_.resume(job_id, request->ranks());
      *job = store_.job(job_id);
    });
  }

  Status CheckpointJob(ServerContext* context, const v1::CheckpointJobRequest* request, v1::Job* job) override {
    return change(context, __func__, request->job_id(), [&](const std::string& job_id) {
      wait_until(*context, scheduler_.request_checkpoint(job_id));
      *job = store_.job(job_id);
    });
  }

  Status ForkJob(ServerContext* context, const v1::ForkJobRequest* request, v1::Job* job) override {
    return serve(context, __func__, [&](const Caller& caller) {
      caller.must_write();
      *job = backend_.admission.fork(caller.name, *request,
                                     [&] { wait_until(*context, scheduler_.request_checkpoint(request->job_id())); });
    });
  }

  Status DeleteJob(ServerContext* context, const v1::DeleteJobRequest* request, v1::Job* job) override {
    return change(context, __func__, request->job_id(), [&](const std::string& job_id) {
      *job = store_.job(job_id);
      scheduler_.remove(job_id);
    });
  }

  Status FetchResults(ServerContext* context, const v1::FetchResultsRequest* request,
                      grpc::ServerWriter<v1::FileChunk>* writer) override {
    return serve(context, __func__, [&](const Caller& /*anyone*/) {
      const auto stream = backend_.metrics.open_stream();
      send_results(store_.folder(store_.job(request->job_id()).id()), *request, sender(writer));
    });
  }

 private:
  Caller identify(const ServerContext& context) {
    const auto header = context.client_metadata().find("authorization");
    return backend_.access.identify(header == context.client_metadata().end()
                                        ? ""
                                        : std::string_view(header->second.data(), header->second.size()));
  }

  Status serve(const ServerContext* context, const char* method, const std::function<void(const Caller&)>& handler) {
    Status status = answer([&] { handler(identify(*context)); });
    backend_.metrics.count_call(method, status.error_code());
    return status;
  }

  /// For a call that only the job's owner may make.
  Status change(const ServerContext* context, const char* method, const std::string& job_id,
                const std::function<void(const std::string&)>& handler) {
    return serve(context, method, [&](const Caller& caller) {
      caller.must_write();
      caller.must_own(store_.job(job_id).owner());
      spdlog::info("job {}: {}{}{}", job_id, method, caller.name.empty() ? "" : " by ", caller.name);
      handler(job_id);
    });
  }

  /// Tries `done` after each change of the store.
  void wait_until(const ServerContext& context, const std::function<bool()>& done) {
    for (std::uint64_t seen = store_.changes(); !done(); seen = store_.changes()) {
      store_.wait_for_change(seen, std::chrono::milliseconds(200));
      if (context.IsCancelled()) throw client_gone();
      identify(context);  // the token may have been revoked
    }
  }

  Backend& backend_;
  Store& store_;
  Scheduler& scheduler_;
};

}  // namespace

std::unique_ptr<grpc::Service> make_job_service(Backend& backend) { return std::make_unique<JobService>(backend); }

}  // namespace amrc
