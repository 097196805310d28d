#include <fmt/format.h>

#include <fstream>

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
/// fetched. So running a study again runs no job twice.
class StudyRun {
 public:
  StudyRun(const Study& study, const Options& options, Client client)
      : study_(study), options_(options), client_(std::move(client)), rows_(study.jobs.size()) {}

  int run() {
    for (std::size_t job = 0; job < rows_.size(); ++job) start(job);
    if (rejected_ == rows_.size()) throw ClientError(ClientError::Kind::bad_input, rows_[0].error);
    write_table();
    for (const Pending& each : pending_) {
      const v1::Job ended = client_.wait(each.job_id);
      StudyRow& row = rows_[each.job];
      client_.fetch(each.job_id, row.folder);
      row = {row.folder, state_name(ended.state()), ended.error()};
      write_file(row.folder / "job.json", Json{{"format", 1}, {"input", each.input}, {"state", row.state}}.dump());
      tell(row);
      if (ended.unconverged_steps() > 0)
        warn(fmt::format("{} step(s) of it did not converge", ended.unconverged_steps()));
      write_table();
    }
    options_.json ? print_json(study_table(study_, rows_))
                  : fmt::print("results in {}\n", printable(options_.out / "study.csv"));
    return std::ranges::all_of(rows_, [](const StudyRow& row) { return row.state == "succeeded"; }) ? exit_success
                                                                                                    : exit_failure;
  }

 private:
  struct Pending {
    std::size_t job = 0;
    std::string job_id{};
    std::string input{};
  };

  void start(std::size_t job) {
    StudyRow& row = rows_[job] = {options_.out / fmt::format("job_{:03}", job + 1), "queued"};
    SubmitOptions submission = submit_options(options_);
    const Settings own = study_.settings(job);
    submission.overrides.insert(submission.overrides.begin(), own.begin(), own.end());
    if (options_.ranks == 0) submission.ranks = study_.ranks;
    const auto reject = [&](const std::exception& error) {
      row = {row.folder, "failed", error.what()};
      ++rejected_;
      std::filesystem::remove(row.folder / "job.json");
      tell(row);
    };
    try {
      const std::string input = identity_of(study_.case_file, submission.overrides);
      if (const Json done = Json::parse(std::ifstream(row.folder / "job.json"), nullptr, false);
          done.is_object() && done.value("input", "") == input && done.value("state", "") == "succeeded") {
        row.state = "succeeded";
        return;
      }
      std::filesystem::remove(row.folder / "job.json");
      submission.study = label();
      submission.request_id = digest(input + std::filesystem::absolute(row.folder).lexically_normal().string());
      const v1::Job queued = client_.submit(study_.case_file, submission);
      if (queued.state() == v1::JOB_STATE_CANCELLED || queued.state() == v1::JOB_STATE_PAUSED)
        static_cast<void>(client_.resume(queued.id()));
      pending_.push_back({job, queued.id(), input});
    } catch (const InputError& error) {
      reject(error);
    } catch (const ClientError& error) {
      if (error.kind() != ClientError::Kind::bad_input) throw;
      reject(error);
    }
  }

  /// Jobs of another case's text, or for another folder, are another study.
  [[nodiscard]] std::string label() const {
    const std::string folder = std::filesystem::absolute(options_.out / "").lexically_normal();
    return fmt::format("{:.40} #{:.6}", std::filesystem::path(options_.subject).stem().string(),
                       digest(folder + read_file(study_.case_file)));
  }

  void tell(const StudyRow& row) const {
    if (options_.json) return;
    fmt::print("{} of {}: {}\n", row.folder.filename().string(), rows_.size(),
               printable(row.error.empty() ? row.state : row.state + ": " + row.error));
    std::fflush(stdout);
  }

  void write_table() const { write_file(options_.out / "study.csv", to_csv(study_table(study_, rows_))); }

  const Study& study_;
  const Options& options_;
  Client client_;
  std::vector<StudyRow> rows_;
  std::vector<Pending> pending_;
  std::size_t rejected_ = 0;
};

}  // namespace

int study(const Options& options) {
  const Study plan(options.subject);
  const OutFolder out(options.out);
  if (!options.server.empty()) return StudyRun(plan, options, connect(options)).run();
  const int cores = options.cores > 0 ? options.cores : usable_cores();
  PrivateDaemon daemon(options.out, std::max({cores, plan.ranks, options.ranks}));
  StudyRun run(plan, options, daemon.client());
  const int exit_code = run.run();
  daemon.keep_data(exit_code != exit_success);
  return exit_code;
}

}  // namespace amrc::cli
