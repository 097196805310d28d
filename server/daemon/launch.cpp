#include "server/daemon/launch.hpp"

#include <unistd.h>

#include <fstream>

#include "input/document.hpp"
#include "input/text.hpp"
#include "support/rpc.hpp"

namespace amrc {
namespace {

Command worker_command(const v1::Job& job, const JobFolder& folder, const std::string& address,
                       const std::string& secret, const std::filesystem::path& scratch) {
  const std::string ranks = std::to_string(job.ranks());
  Command command{.environment = {{secret_variable, secret},
                                  {"OPENBLAS_NUM_THREADS", "1"},  // one core per rank is what the queue counts on
                                  {"OMP_NUM_THREADS", "1"},
                                  {"TMPDIR", scratch},
                                  {"OMPI_MCA_btl_vader_backing_directory", scratch},
                                  {"OMPI_MCA_pml", "ob1"},  // skips the search for a network
                                  {"OMPI_MCA_btl", "self,vader"},
                                  {"OMPI_MCA_mpi_yield_when_idle", "1"}},
                  .log = folder.log()};
  if (job.ranks() > 1) {
    // Left to itself, mpiexec would bind every job to the same first cores.
    command.arguments = {"mpiexec", "-n", ranks, "--bind-to", "none", "--oversubscribe"};
    if (geteuid() == 0) command.arguments.emplace_back("--allow-run-as-root");
  }
  command.arguments.insert(command.arguments.end(),
                           {sibling_program("amrc-worker"), folder.root, job.id(), address, ranks});
  return command;
}

/// Null if there is none, or it is damaged.
Json read_summary(const JobFolder& folder) {
  std::ifstream file(folder.summary());
  const Json summary = Json::parse(file, nullptr, false);
  return summary.is_object() ? summary : Json();
}

}  // namespace

LocalWorker::LocalWorker(const v1::Job& job, const JobFolder& folder, const std::string& address)
    : process_(worker_command(job, folder, address, secret_, scratch_.path())) {}

Ending diagnose(const JobFolder& folder, const Exit& exit, int ranks) {
  if (exit.succeeded()) {
    Json summary = read_summary(folder);
    for (const v1::JobState state : {v1::JOB_STATE_SUCCEEDED, v1::JOB_STATE_CANCELLED})
      if (summary["outcome"] == state_name(state)) return {state};
  }
  if (std::error_code missing; std::filesystem::file_size(folder.failure(), missing) > 0 && !missing)
    return {v1::JOB_STATE_FAILED, read_file(folder.failure())};
  constexpr int signalled = 128;  // mpiexec reports a rank's signal as a shell would
  const Exit rank = ranks > 1 && exit.code > signalled ? Exit{.signal = exit.code - signalled} : exit;
  return {v1::JOB_STATE_FAILED, fmt::format("the solver {}; its log may say more", rank.text())};
}

void close_summary(const JobFolder& folder, const v1::Job& job, const Ending& ending) {
  Json summary = read_summary(folder);
  if (summary.is_null()) summary = {{"format", 1}, {"version", AMRC_VERSION}, {"ranks", job.ranks()}};
  if (summary["outcome"] == state_name(ending.state)) return;
  summary["outcome"] = state_name(ending.state);
  summary["error"] = valid_utf8(ending.error);
  summary["steps"] = std::max(job.step(), summary.value("steps", std::int64_t{0}));
  write_file(folder.summary(), summary.dump(2) + '\n');
}

}  // namespace amrc
