#include "server/daemon/fork.hpp"

#include "server/checkpoint.hpp"
#include "server/daemon/refusal.hpp"

namespace amrc {
namespace {

/// These files are only ever replaced, never changed, so two jobs can share them. Some may vanish meanwhile.
void share_files(const std::filesystem::path& from, const std::filesystem::path& to) {
  std::filesystem::create_directories(to);
  std::error_code error;
  for (const std::filesystem::path& file : std::filesystem::directory_iterator(from, error)) {
    if (file.extension() == ".part") continue;
    std::filesystem::create_hard_link(file, to / file.filename(), error);
    if (error && error != std::errc::no_such_file_or_directory) std::filesystem::copy_file(file, to / file.filename());
  }
}

bool replaces(const Setting& setting, const std::string& steered_key) {
  const bool gives_steps =
      setting.key.starts_with("time.st") || setting.key == "time.times" || setting.key == "time.table";
  return (steered_key + '.').starts_with(setting.key + '.') ||
         (steered_key == "time.step" && gives_steps && !setting.key.starts_with("time.stop"));
}

}  // namespace

void fork_input(const JobFolder& from, const JobFolder& to, const std::vector<Setting>& overrides) {
  share_files(uploaded_file(from.input(), ""), uploaded_file(to.input(), ""));
  CaseSource source = load_case_source(from.input());
  source.overrides.insert(source.overrides.end(), overrides.begin(), overrides.end());
  save_case_source(source, to.input());
}

std::int64_t fork_state(const JobFolder& from, const JobFolder& to, const std::vector<Setting>& overrides) {
  const Checkpoint draft = Checkpoint::draft(to);
  for (const Checkpoint& checkpoint : Checkpoint::list(from)) {
    std::filesystem::remove_all(draft.path());
    share_files(checkpoint.path(), draft.path());
    Json manifest = draft.manifest();
    const std::optional<std::filesystem::path> history =
        draft.is_intact(manifest) ? intact_history(from, manifest) : std::nullopt;
    if (!history) continue;
    Json kept = Json::array();
    for (const Json& change : manifest["summary"]["steering"])
      if (std::ranges::none_of(overrides, [&](const Setting& setting) { return replaces(setting, change.at("key")); }))
        kept.push_back(change);
    manifest["summary"]["steering"] = kept;
    manifest["last_steering"] = 0;
    for (const char* events : {"backlog", "undelivered"}) manifest.erase(events);
    manifest["drops_unfinished"] = true;  // its sweeps were made for the other job's case
    draft.write_manifest(manifest);
    draft.commit(to, {checkpoint.milestone().step});
    share_files(from.results() / "fields", to.results() / "fields");
    std::filesystem::copy_file(*history, to.history());
    std::filesystem::resize_file(to.history(), manifest.at("history_bytes"));
    return checkpoint.milestone().step;
  }
  throw Refusal(grpc::FAILED_PRECONDITION, "the job has no intact checkpoint. Let it run first, or submit a new one.");
}

}  // namespace amrc
