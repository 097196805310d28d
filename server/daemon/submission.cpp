#include "server/daemon/submission.hpp"

#include <fstream>

#include "server/daemon/refusal.hpp"
#include "support/scratch.hpp"

namespace amrc {
namespace {

void receive(const v1::FileChunk& chunk, const JobFolder& folder) {
  const std::string& name = chunk.path();
  constexpr std::size_t longest_name = 255;
  if (name.empty() || name == "." || name == ".." || name.size() > longest_name ||
      name.find_first_of(std::string("/\0", 2)) != std::string::npos)
    throw Refusal(grpc::INVALID_ARGUMENT,
                  "an upload needs a plain file name, without folders, and not \"" + name + '"');
  const std::filesystem::path path = uploaded_file(folder.input(), name);
  std::filesystem::create_directories(path.parent_path());
  if (!(std::ofstream(path, std::ios::binary | std::ios::app) << chunk.data() << std::flush))
    throw Refusal(grpc::RESOURCE_EXHAUSTED, "the daemon cannot store " + name + "; its disk may be full");
}

CaseSource source_of(const v1::Submission& submission) {
  const std::string name = submission.file_name().empty() ? "case" : submission.file_name();
  CaseSource source{.file_name = name};
  source.text = decode_text(submission.case_text(), name);
  for (const v1::Setting& setting : submission.overrides())
    source.overrides.push_back({setting.key(), setting.value()});
  return source;
}

}  // namespace

v1::Job accept_submission(Store& store, int cores, const std::function<bool(v1::SubmitJobRequest&)>& read) {
  v1::SubmitJobRequest part;
  if (!read(part) || !part.has_submission())
    throw Refusal(grpc::INVALID_ARGUMENT, "the first message must hold the submission");
  const v1::Submission submission = part.submission();
  if (const std::optional<v1::Job> earlier = store.job_of_request(submission.request_id())) return *earlier;
  if (submission.ranks() < 0 || submission.ranks() > cores)
    throw Refusal(grpc::INVALID_ARGUMENT,
                  fmt::format("{} ranks were asked for, and the daemon has {} core(s). Ask for 1 to {}.",
                              submission.ranks(), cores, cores));

  const ScratchFolder staged(store.staging() / "job-");
  const JobFolder folder{staged.path()};
  std::filesystem::create_directories(folder.input());
  std::filesystem::create_directories(folder.results());
  save_case_source(source_of(submission), folder.input());
  while (read(part)) receive(part.file(), folder);

  const Json report = inspect({"job", folder.input()});
  v1::Job job;
  job.set_name(report.at("name").get<std::string>());
  job.set_ranks(std::max(submission.ranks(), 1));
  job.set_end_time(report.at("end_time"));
  for (const Json& warning : report.at("warnings")) job.add_warnings(warning.get<std::string>());
  return store.add(job, submission.request_id(), staged.path());
}

}  // namespace amrc
