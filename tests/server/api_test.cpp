// What only a program that uses the generated stubs can send.

#include <google/protobuf/empty.pb.h>

#include "amrc/internal/worker_link.grpc.pb.h"
#include "amrc/v1/jobs.grpc.pb.h"
#include "support/daemon.hpp"
#include "support/rpc.hpp"

namespace amrc::test {
namespace {

class Api : public Service {
 protected:
  std::unique_ptr<v1::JobService::Stub> stub() { return v1::JobService::NewStub(open_channel(address())); }

  grpc::Status submit_raw(const std::string& mesh_reference, const std::string& upload_name) {
    v1::SubmitJobRequest part;
    part.mutable_submission()->set_case_text(plate());
    v1::Setting& mesh = *part.mutable_submission()->add_overrides();
    mesh.set_key("mesh");
    mesh.set_value("{file = '" + mesh_reference + "'}");
    grpc::ClientContext context;
    v1::Job job;
    const auto service = stub();
    const auto writer = service->SubmitJob(&context, &job);
    writer->Write(part);
    part.mutable_file()->set_path(upload_name);
    part.mutable_file()->set_data(square_msh());
    writer->Write(part);
    writer->WritesDone();
    return writer->Finish();
  }
};

TEST_F(Api, AJobReachesOnlyTheFilesUploadedWithIt) {
  const std::string outside = save("outside.msh", square_msh());
  EXPECT_THAT(submit_raw(outside, "other.msh").error_message(), testing::HasSubstr("no readable file"));
  EXPECT_EQ(submit_raw("a.msh", "../a.msh").error_code(), grpc::INVALID_ARGUMENT);
  EXPECT_TRUE(client().jobs().empty());
  EXPECT_TRUE(submit_raw("some/folder/a.msh", "a.msh").ok());
}

TEST_F(Api, ListsArePaged) {
  for (int i = 0; i < 5; ++i) submit({{"time.steps", "1"}});
  std::vector<std::string> ids;
  v1::ListJobsRequest request;
  request.set_page_size(2);
  for (int page = 0; page < 3; ++page) {
    grpc::ClientContext context;
    v1::ListJobsResponse response;
    ASSERT_TRUE(stub()->ListJobs(&context, request, &response).ok());
    for (const v1::Job& job : response.jobs()) ids.push_back(job.id());
    EXPECT_EQ(response.next_page_token().empty(), page == 2);
    request.set_page_token(response.next_page_token());
  }
  EXPECT_THAT(ids, testing::ElementsAre("1", "2", "3", "4", "5"));
}

TEST_F(Api, AMeshIsSentOnlyWhenItHasChanged) {
  v1::WatchJobRequest request;
  request.set_job_id(submit({{"adapt.mode", "off"}}));
  request.set_snapshots(v1::WatchJobRequest::SNAPSHOTS_ALL);
  grpc::ClientContext context;
  const auto service = stub();
  const auto reader = service->WatchJob(&context, request);
  v1::Snapshot all;
  for (v1::Event event; reader->Read(&event);) all.MergeFrom(event.snapshot());
  EXPECT_TRUE(reader->Finish().ok());
  EXPECT_GT(all.points_size(), 0);
  EXPECT_EQ(all.phase_field_size(), 7 * all.points_size() / 2);
}

/// Debian has no generated code for these, so the messages are given by their fields' numbers.
TEST_F(Api, HealthAndReflectionAnswer) {
  const auto ask = [&](const char* method, const google::protobuf::UnknownFieldSet& fields) {
    using google::protobuf::Empty;
    Empty request;
    Empty::GetReflection()->MutableUnknownFields(&request)->MergeFrom(fields);
    grpc::ClientContext context;
    const auto channel = open_channel(address());
    const std::unique_ptr<grpc::ClientReader<Empty>> reader(grpc::internal::ClientReaderFactory<Empty>::Create(
        channel.get(), {method, grpc::internal::RpcMethod::SERVER_STREAMING}, &context, request));
    Empty answer;
    EXPECT_TRUE(reader->Read(&answer));
    EXPECT_TRUE(reader->Finish().ok());
    return answer.SerializeAsString();
  };
  EXPECT_EQ(ask("/grpc.health.v1.Health/Check", {}), "\x08\x01");  // status: SERVING
  google::protobuf::UnknownFieldSet list_services;
  list_services.AddLengthDelimited(7, "*");
  EXPECT_THAT(ask("/grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo", list_services),
              testing::HasSubstr("amrc.v1.JobService"));
}

TEST_F(Api, OnlyAJobsOwnWorkerMayReport) {
  internal::ReportRequest report;
  report.set_job_id(submit_endless());
  report.set_secret("a guess");
  await_step(report.job_id(), 1);
  grpc::ClientContext context;
  internal::Orders orders;
  EXPECT_EQ(internal::WorkerLink::NewStub(open_channel(address()))->Report(&context, report, &orders).error_code(),
            grpc::PERMISSION_DENIED);
}

}  // namespace
}  // namespace amrc::test
