#include <fmt/format.h>

#include <deque>
#include <fstream>

#include "client/cli/interrupts.hpp"
#include "client/cli/job_commands.hpp"
#include "client/cli/out_folder.hpp"
#include "client/cli/private_daemon.hpp"
#include "client/cli/report.hpp"
#include "client/cli/study_table.hpp"
#include "input/text.hpp"
#include "support/digest.hpp"
#include "support/rpc.hpp"

namespace amrc::cli {
namespace {

/// A job is known by a digest of its input: to the daemon as its request id, and in its folder once it has been
/// fetched. So running a study again runs no job twice, unless it has failed.
class StudyRun {
 public:
  StudyRun(const Study& study, const Options& options, Client client)
      : study_(study), options_(options), client_(std::move(client)) {}

  int run() {
    std::vector<Pending> to_do;
    for (std::size_t job = 0; job < study_.jobs.size(); ++job)
      if (std::optional<Pending> found = look_up(job)) to_do.push_back(std::move(*found));
    for (const Pending& each : to_do) {
      while (!pending_.empty() &&
             (pending_.size() >= most_pending || has_ended(client_.job(pending_.front().job_id).state())))
        collect();
      start(each);
    }
    if (rejected_ == table_.size()) throw ClientError(ClientError::Kind::bad_input, table_[0].at("error"));
    while (!pending_.empty()) collect();
    write_table();
    options_.json ? print_json(table_) : fmt::print("results in {}\n", printable(options_.out / "study.csv"));
    return std::ranges::all_of(table_, [](const Json& row) { return row.at("state") == "succeeded"; }) ? exit_success
                                                                                                       : exit_failure;
  }

 private:
  struct Pending {
    std::size_t job = 0;
    std::string input{};
    std::string job_id{};
  };

  static constexpr std::size_t most_pending = 2000;

  [[nodiscard]] std::filesystem::path folder_of(std::size_t job) const {
    return options_.out / fmt::format("job_{:03}", job + 1);
  }

  [[nodiscard]] SubmitOptions submission_of(std::size_t job) const {
    SubmitOptions submission = submit_options(options_);
    const Settings own = study_.settings(job);
    submission.overrides.insert(submission.overrides.begin(), own.begin(), own.end());
    if (options_.ranks == 0) submission.ranks = study_.ranks;
    return submission;
  }

  /// Adds a job's row to the table, and returns the job if it has yet to be run.
  std::optional<Pending> look_up(std::size_t job) {
    const std::filesystem::path folder = folder_of(job);
    table_.push_back(table_row(study_, job, {folder, "queued"}));
    try {
      const std::string input = identity_of(study_.case_file, submission_of(job).overrides);
      const Json done = Json::parse(std::ifstream(folder / "job.json"), nullptr, false);
      if (!done.is_object() || done.value("input", "") != input || done.value("state", "") != "succeeded" ||
          !std::filesystem::exists(folder / "history.csv")) {
        std::filesystem::remove(folder / "job.json");
        return Pending{job, input};
      }
      table_[job] = table_row(study_, job, {folder, "succeeded", "", true});
    } catch (const InputError& error) {
      reject(job, error);
    }
    return std::nullopt;
  }

  void start(Pending each) {
    SubmitOptions submission = submission_of(each.job);
    submission.study = label();
    submission.request_id =
        digest(each.input + std::filesystem::absolute(folder_of(each.job)).lexically_normal().string());
    while (each.job_id.empty()) {
      try {
        each.job_id = go_on_with(client_, client_.submit(study_.case_file, submission)).id();
      } catch (const ClientError& error) {
        if (error.kind() == ClientError::Kind::bad_input) return reject(each.job, error);
        if (pending_.empty() || !std::string_view(error.what()).starts_with("the queue is full")) throw;
        collect();
      }
    }
    pending_.push_back(std::move(each));
    if (!unwritten_rows_) write_table();
  }

  /// Jobs of another case's text, or for another folder, are another study.
  [[nodiscard]] std::string label() const {
    const std::string folder = std::filesystem::absolute(options_.out / "").lexically_normal();
    return fmt::format("{:.40} #{:.6}", std::filesystem::path(options_.subject).stem().string(),
                       digest(folder + read_file(study_.case_file)));
  }

  void reject(std::size_t job, const std::exception& error) {
    ++rejected_;
    std::filesystem::remove(folder_of(job) / "job.json");
    settle(job, {folder_of(job), "failed", error.what()});
  }

  /// Waits for the oldest job, and fetches it.
  void collect() {
    const Pending each = pending_.front();
    pending_.pop_front();
    const v1::Job ended = client_.wait(each.job_id);
    StudyRow row{folder_of(each.job), state_name(ended.state()), ended.error()};
    row.has_results = fetch_results(client_, each.job_id, row.folder);
    if (row.has_results)
      write_file(row.folder / "job.json", Json{{"format", 1}, {"input", each.input}, {"state", row.state}}.dump());
    if (options_.server.empty() && !can_go_on(ended)) client_.remove(each.job_id);
    settle(each.job, row);
    if (ended.unconverged_steps() > 0)
      warn(fmt::format("{} step(s) of it did not converge", ended.unconverged_steps()));
    // The table is written whole, so a large one is written only a fixed number of times.
    constexpr std::size_t most_writes = 50;
    if (++*unwritten_rows_ * most_writes >= table_.size()) write_table();
  }

  void settle(std::size_t job, const StudyRow& row) {
    table_[job] = table_row(study_, job, row);
    if (options_.json) return;
    fmt::print("{} of {}: {}\n", row.folder.filename().string(), study_.jobs.size(),
               printable(row.error.empty() ? row.state : row.state + ": " + row.error));
    std::fflush(stdout);
  }

  void write_table() {
    write_file(options_.out / "study.csv", to_csv(table_));
    unwritten_rows_ = 0;
  }

  const Study& study_;
  const Options& options_;
  Client client_;
  Json table_ = Json::array();
  std::deque<Pending> pending_;  ///< submitted, and not yet fetched
  std::size_t rejected_ = 0;
  std::optional<std::size_t> unwritten_rows_;  ///< nothing until the table has been written once
};

}  // namespace

int study(const Options& options) {
  const Interrupts interrupts;
  const Study plan(options.subject);
  const OutFolder out(options.out);
  if (!options.server.empty()) return StudyRun(plan, options, connect(options)).run();
  const int cores = options.cores > 0 ? options.cores : usable_cores();
  const PrivateDaemon daemon(options.out, std::max({cores, plan.ranks, options.ranks}));
  const int exit_code = StudyRun(plan, options, daemon.client()).run();
  daemon.tidy();
  return exit_code;
}

}  // namespace amrc::cli
