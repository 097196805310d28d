#include <spdlog/spdlog.h>

#include <set>
#include <sstream>

#include "input/error.hpp"
#include "input/text.hpp"
#include "server/daemon/launcher.hpp"
#include "support/digest.hpp"

namespace amrc {
namespace {

using Clock = std::chrono::steady_clock;
using namespace std::chrono_literals;

/// Returns its output. Throws if it fails.
std::string run(const Command& command) {
  Process child(command);
  std::string output(trim(child.read(2min)));
  if (const std::optional<Exit> exit = child.wait(1s); !exit || !exit->succeeded())
    throw std::runtime_error(fmt::format("{} failed: {}", command.arguments.front(), output));
  return output;
}

/// Slurm's jobs go by name, which is known before sbatch answers. So a daemon that dies just then loses none.
std::string name_of(const v1::Job& job, const std::string& secret_digest) {
  return fmt::format("amrc-{}-{}", job.id(), secret_digest.substr(0, 12));
}

/// One call of squeue serves all jobs.
class Listing {
 public:
  /// From a listing that is later than `since`, if there is one. Empty for a job that Slurm has forgotten.
  std::optional<std::string> state_of(const std::string& name, Clock::time_point since, bool urgent) {
    if (Clock::now() > asked_ + (urgent ? 1s : 15s)) refresh();
    if (answered_ <= since) return std::nullopt;
    const auto entry = states_.find(name);
    return entry == states_.end() ? "" : entry->second;
  }

 private:
  void refresh() {
    const Clock::time_point start = Clock::now();
    try {
      std::istringstream lines(run({{"squeue", "--noheader", "--me", "--all", "--states=all", "--format=%T %j"}}));
      states_.clear();
      for (std::string state, name; lines >> state && std::getline(lines, name);)
        states_[std::string(trim(name))] = state;
      answered_ = start;
    } catch (const std::exception& error) {
      spdlog::warn("{}", error.what());
    }
    asked_ = Clock::now();
  }

  std::map<std::string, std::string> states_;
  Clock::time_point asked_;
  Clock::time_point answered_;
};

class SlurmWorker final : public Worker {
 public:
  SlurmWorker(std::string name, Listing& listing) : name_(std::move(name)), listing_(listing) {}

  std::optional<Departure> poll(bool expected) override {
    static const std::set<std::string> ends = {"",       "BOOT_FAIL", "CANCELLED",     "COMPLETED", "DEADLINE",
                                               "FAILED", "NODE_FAIL", "OUT_OF_MEMORY", "PREEMPTED", "TIMEOUT"};
    const std::optional<std::string> state = listing_.state_of(name_, since_, expected);
    if (!state || !ends.contains(*state)) return std::nullopt;
    return Departure{state->empty() ? "Slurm no longer knows the job" : "Slurm ended the job as " + *state,
                     *state == "CANCELLED" && !killed_};
  }

  void kill() override {
    run({{"scancel", "--me", "--name=" + name_}});
    killed_ = true;
  }

  [[nodiscard]] std::string description() const override { return "Slurm job " + name_; }

 private:
  std::string name_;
  Listing& listing_;
  Clock::time_point since_ = Clock::now();
  bool killed_ = false;
};

class SlurmLauncher final : public Launcher {
 public:
  SlurmLauncher(SlurmOptions options, const std::filesystem::path& data_folder)
      : options_(std::move(options)), script_(data_folder / "batch.sh") {
    try {
      run({{"sbatch", "--version"}});
    } catch (const std::runtime_error& error) {
      throw InputError({{.key = "--launcher slurm"}, error.what(), "Start the daemon where Slurm's commands work"});
    }
    write_file(script_, "#!/bin/sh\nexec \"$@\"\n");
  }

  [[nodiscard]] bool is_cluster() const override { return true; }

  std::unique_ptr<Worker> start(const v1::Job& job, const JobFolder& folder, const std::string& secret) override {
    const std::string name = name_of(job, digest(secret));
    std::vector<std::string> launch = {"sbatch",
                                       "--job-name=" + name,
                                       fmt::format("--ntasks={}", job.ranks()),
                                       "--chdir=" + folder.results().string(),
                                       "--output=" + replace_all(folder.log().string(), "%", "%%"),
                                       "--open-mode=append",
                                       "--export=ALL",
                                       "--no-requeue",
                                       fmt::format("--signal=USR1@{}", options_.margin_seconds)};
    for (const auto& [flag, value] :
         {std::pair("--partition=", options_.partition), {"--time=", options_.time}, {"--account=", options_.account}})
      if (!value.empty()) launch.push_back(flag + value);
    launch.insert(launch.end(), options_.extra.begin(), options_.extra.end());
    launch.insert(launch.end(), {script_, "srun", "--kill-on-bad-exit=1", "--mpi=" + options_.mpi});
    run(worker_command(std::move(launch), job, folder, secret));
    return std::make_unique<SlurmWorker>(name, listing_);
  }

  std::unique_ptr<Worker> adopt(const v1::Job& job, const Ticket& ticket) override {
    return std::make_unique<SlurmWorker>(name_of(job, ticket.secret_digest), listing_);
  }

 private:
  SlurmOptions options_;
  std::filesystem::path script_;
  Listing listing_;
};

}  // namespace

std::unique_ptr<Launcher> make_slurm_launcher(const SlurmOptions& options, const std::filesystem::path& data_folder) {
  return std::make_unique<SlurmLauncher>(options, data_folder);
}

}  // namespace amrc
