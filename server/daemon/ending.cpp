#include "server/daemon/ending.hpp"

#include <spdlog/spdlog.h>

#include <fstream>

#include "input/text.hpp"
#include "server/checkpoint.hpp"
#include "support/printable.hpp"
#include "support/rpc.hpp"

namespace amrc {
namespace {

void close_summary(const JobFolder& folder, const v1::Job& job, const Ending& ending) {
  std::ifstream file(folder.summary());
  Json summary = Json::parse(file, nullptr, false);
  if (!summary.is_object()) summary = {{"format", 1}, {"version", AMRC_VERSION}, {"ranks", job.ranks()}};
  if (summary["outcome"] == state_name(ending.state)) return;
  summary["outcome"] = state_name(ending.state);
  summary["error"] = valid_utf8(ending.reason);
  summary["steps"] = std::max(job.step(), summary.value("steps", std::int64_t{0}));
  write_file(folder.summary(), summary.dump(2) + '\n');
}

}  // namespace

Milestone last_checkpoint(const JobFolder& folder) {
  const std::vector<Checkpoint> all = Checkpoint::list(folder);
  return all.empty() ? Milestone() : all.front().milestone();
}

void record_ending(Store& store, v1::Job job, const Ending& ending) {
  const JobFolder folder = store.folder(job.id());
  const bool goes_on = ending.state == v1::JOB_STATE_QUEUED;
  const Milestone saved = last_checkpoint(folder);
  job.set_checkpoint_step(saved.step);
  job.set_checkpoint_sweep(saved.sweep);
  if (goes_on) job.set_restarts(job.restarts() + 1);
  std::error_code ignored;
  std::filesystem::remove_all(Checkpoint::draft(folder).path(), ignored);
  store.data().release_reserve();
  try {
    if (!goes_on) close_summary(folder, job, ending);
  } catch (const std::exception& error) {
    spdlog::error("job {}: {}", job.id(), error.what());
  }
  store.set_state(job, ending.state, goes_on ? "" : ending.reason,
                  goes_on ? fmt::format("{}; the job goes on from {}", ending.reason, saved.text()) : "");
  std::filesystem::remove(folder.ticket(), ignored);
  store.data().hold_reserve();
  spdlog::info("job {} {}{}{}", job.id(), state_name(ending.state), ending.reason.empty() ? "" : ": ",
               one_line(ending.reason));
}

}  // namespace amrc
