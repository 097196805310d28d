#include "server/daemon/delivery.hpp"

#include <fstream>

#include "server/daemon/refusal.hpp"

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

Delivery::Delivery(const DataFolder& data, std::int64_t most_bytes)
    : staged_(data.staging() / "job-"), most_bytes_(most_bytes) {
  std::filesystem::create_directories(folder().input());
  std::filesystem::create_directories(folder().results());
}

void Delivery::add(const v1::SubmitJobRequest& part) {
  constexpr std::size_t smallest_file = 4096;  // so that empty ones cannot pile up
  received_ += static_cast<std::int64_t>(
      std::max(part.ByteSizeLong(), part.has_file() && part.file().data().empty() ? smallest_file : 0));
  if (received_ > most_bytes_)
    throw Refusal(
        grpc::RESOURCE_EXHAUSTED,
        fmt::format("the upload is over the limit of {} bytes. Use a smaller mesh, or raise the daemon's --max-upload.",
                    most_bytes_));
  if (std::exchange(has_case_, true))
    receive(part.file(), folder());
  else
    save_case_source(source_of(part.submission()), folder().input());
}

}  // namespace amrc
