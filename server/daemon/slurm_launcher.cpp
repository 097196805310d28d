#include <spdlog/spdlog.h>

#include <algorithm>
#include <set>

#include "input/error.hpp"
#include "input/text.hpp"
#include "server/daemon/launcher.hpp"
#include "server/daemon/slurm_commands.hpp"
#include "support/digest.hpp"

namespace amrc {
namespace {

using Clock = std::chrono::steady_clock;
using namespace std::chrono_literals;

/// The time between two calls of squeue: the usual one, and the least when a job is thought to have ended.
constexpr Clock::duration usual_interval = 20s;
constexpr Clock::duration least_interval = 2s;

/// Slurm's jobs go by name, which is known before sbatch answers. So a daemon that dies just then loses none.
std::string name_of(const v1::Job& job, const std::string& secret_digest) {
  return fmt::format("amrc-{}-{}", job.id(), secret_digest.substr(0, 12));
}

/// If Slurm does not answer, the caller tries again later.
void cancel(const std::string& name) {
  try {
    slurm::run({{"scancel", "--me", "--name=" + name}});
  } catch (const std::runtime_error& error) {
    spdlog::warn("{}", error.what());
  }
}

/// One call of squeue serves all jobs.
struct Listing {
  void refresh_if_older(Clock::duration age) {
    const Clock::time_point start = Clock::now();
    if (asked && start < *asked + age) return;
    try {
      jobs = slurm::list_jobs();
      as_of = start;
    } catch (const std::runtime_error& error) {
      spdlog::warn("{}", error.what());
    }
    asked = Clock::now();
  }

  std::map<std::string, slurm::ListedJob> jobs;
  std::set<std::string> followed;  ///< the names that have a Worker
  std::optional<Clock::time_point> asked;
  Clock::time_point as_of;
  Clock::time_point last_let_go = Clock::now();  ///< when a job may last have been left without a Worker
};

class SlurmWorker final : public Worker {
 public:
  SlurmWorker(std::string name, Listing& listing) : name_(std::move(name)), listing_(listing) {
    listing_.followed.insert(name_);
  }

  ~SlurmWorker() override {
    listing_.followed.erase(name_);
    listing_.last_let_go = Clock::now();
  }

  std::optional<Departure> poll(bool expected) override {
    // The longer that an end has been awaited in vain, the more seldom Slurm is asked.
    if (!expected) expected_since_ = Clock::now();
    const Clock::duration awaited = listing_.asked.value_or(expected_since_) - expected_since_;
    listing_.refresh_if_older(expected ? std::clamp(awaited, least_interval, usual_interval) : usual_interval);
    if (listing_.as_of <= since_) return std::nullopt;
    const auto listed = listing_.jobs.find(name_);
    state_ = listed == listing_.jobs.end() ? slurm::recorded_end(name_).value_or("") : listed->second.state;
    if (state_.empty()) return Departure{"Slurm no longer knows the job"};
    if (!slurm::has_ended(state_)) return std::nullopt;
    return Departure{"Slurm ended the job as " + state_, state_ == "CANCELLED" && !killed_};
  }

  [[nodiscard]] bool should_be_alive() const override { return state_ == "RUNNING"; }

  void kill() override {
    killed_ = true;
    cancel(name_);
    expected_since_ = Clock::now();
  }

  [[nodiscard]] std::string description() const override { return "Slurm job " + name_; }

 private:
  std::string name_;
  Listing& listing_;
  Clock::time_point since_ = Clock::now();
  Clock::time_point expected_since_ = since_;
  std::string state_;
  bool killed_ = false;
};

class SlurmLauncher final : public Launcher {
 public:
  SlurmLauncher(SlurmOptions options, const std::filesystem::path& data_folder)
      : options_(std::move(options)), script_(data_folder / "batch.sh"), job_folders_(data_folder / "jobs/") {
    slurm::check_options(options_.extra);
    try {
      slurm::run({{"sbatch", "--version"}});
    } catch (const std::runtime_error& error) {
      throw InputError({{.key = "--launcher slurm"}, error.what(), "Start the daemon where Slurm's commands work"});
    }
    write_file(script_, "#!/bin/sh\nexec \"$@\"\n");
    fit_margin(slurm::parse_time_limit(options_.time));
  }

  [[nodiscard]] bool is_cluster() const override { return true; }

  std::unique_ptr<Worker> start(const v1::Job& job, const JobFolder& folder, const std::string& secret) override {
    // A submission that got no answer may have arrived. It is looked for first, so that such jobs cannot pile up.
    if (listing_.as_of < unanswered_at_) listing_.refresh_if_older({});
    if (listing_.as_of < unanswered_at_) throw TryLater("Slurm does not answer");
    end_strays();
    const std::string name = name_of(job, digest(secret));
    try {
      slurm::run(worker_command(submission(name, job.ranks(), folder), job, folder, secret));
    } catch (const TryLater&) {
      unanswered_at_ = listing_.last_let_go = Clock::now();
      throw;
    }
    return std::make_unique<SlurmWorker>(name, listing_);
  }

  std::unique_ptr<Worker> adopt(const v1::Job& job, const Ticket& ticket) override {
    return std::make_unique<SlurmWorker>(name_of(job, ticket.secret_digest), listing_);
  }

  void end_strays() override {
    if (!strays_.empty() || listing_.as_of < listing_.last_let_go + usual_interval)
      listing_.refresh_if_older(usual_interval);
    if (std::exchange(searched_, listing_.as_of) == listing_.as_of) return;
    std::map<std::string, Clock::time_point> found;
    for (const auto& [name, job] : listing_.jobs) {
      if (!job.folder.starts_with(job_folders_)) continue;
      fit_margin(job.time_limit);
      if (slurm::has_ended(job.state) || listing_.followed.contains(name)) continue;
      // One that runs is given time to end by itself, as it does after its verdict or when the daemon disowns it.
      found[name] = strays_.contains(name) ? strays_.at(name) : listing_.as_of;
      if (job.state == "PENDING" || listing_.as_of >= found[name] + usual_interval) cancel(name);
    }
    strays_ = std::move(found);
  }

 private:
  [[nodiscard]] std::vector<std::string> submission(const std::string& name, int ranks, const JobFolder& folder) const {
    std::vector<std::string> launch = {"sbatch",
                                       "--job-name=" + name,
                                       fmt::format("--ntasks={}", ranks),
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
    return launch;
  }

  /// Slurm warns up to a minute early. A job whose limit lies within that and the margin would stop as soon as it
  /// starts.
  void fit_margin(std::optional<int> time_limit) {
    constexpr int earliness = 60;
    if (!time_limit || options_.margin_seconds + earliness < *time_limit) return;
    const int shorter = std::max(*time_limit / 4, 1);
    if (shorter >= options_.margin_seconds) return;
    spdlog::warn("jobs have a time limit of {} s, so --slurm-margin is cut from {} to {}", *time_limit,
                 options_.margin_seconds, shorter);
    options_.margin_seconds = shorter;
  }

  SlurmOptions options_;
  std::filesystem::path script_;
  std::string job_folders_;
  Listing listing_;
  Clock::time_point unanswered_at_;  ///< the last submission that Slurm may have taken without saying so
  Clock::time_point searched_;       ///< the time of the last listing that was searched for strays
  std::map<std::string, Clock::time_point> strays_;  ///< with the time of the first listing that had each
};

}  // namespace

std::unique_ptr<Launcher> make_slurm_launcher(const SlurmOptions& options, const std::filesystem::path& data_folder) {
  return std::make_unique<SlurmLauncher>(options, data_folder);
}

}  // namespace amrc
