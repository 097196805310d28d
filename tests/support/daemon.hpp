#pragma once

#include <map>
#include <memory>

#include "amrc/client.hpp"
#include "input/document.hpp"
#include "support/cases.hpp"
#include "support/process.hpp"
#include "support/scratch.hpp"

namespace amrc::test {

struct Output {
  int exit_code = 0;
  std::string text;  ///< stdout and stderr
};

/// Runs one of our programs to its end, without the user's own AMRC_SERVER.
Output run_program(const std::string& name, std::vector<std::string> arguments);

using Table = std::vector<std::map<std::string, std::string>>;
Table read_csv(const std::string& text);

/// The largest difference between the energies of two histories at any step, as a share of the second's total there.
double energy_difference(const Table& ours, const Table& theirs);

/// The message of the ClientError that `action` throws.
template <class Action>
std::string error_of(ClientError::Kind kind, const Action& action) {
  try {
    static_cast<void>(action());
  } catch (const ClientError& error) {
    EXPECT_EQ(error.kind(), kind) << error.what();
    return error.what();
  }
  return "no error";
}

std::vector<pid_t> descendants(pid_t process);
/// The command line of a process, by its name in /proc.
std::string command_of(const std::filesystem::path& process);

/// Whether `holds` comes true within a minute.
bool eventually(const std::function<bool()>& holds);

/// A scratch folder, with a real daemon on two cores if a test asks for it.
class Service : public testing::Test {
 protected:
  void TearDown() override;

  [[nodiscard]] std::string path(const std::string& name) const { return folder_.path() / name; }
  [[nodiscard]] std::string save(const std::string& name, const std::string& text) const;

  /// Starts the daemon, or starts it again, and returns its address.
  std::string start(const std::string& listen = "");
  [[nodiscard]] Process& daemon() { return *daemon_; }
  const std::string& address();
  Client client() { return Client(address(), client_options); }

  /// Submits plate() with its notch unseeded, and returns the job's id.
  std::string submit(const Settings& overrides = {}, int ranks = 1);

  /// Submits a plate that stays just below failure for millions of steps.
  std::string submit_endless(int ranks = 1);

  /// Returns the first step from `number` on.
  v1::Step await_step(const std::string& job_id, std::int64_t number);

  /// These wait for the job to end.
  std::vector<v1::Event> events(const std::string& job_id, const WatchOptions& options = {});
  void expect_each_step_once(const std::string& job_id);

  Json summary(const std::string& job_id) { return Json::parse(client().read(job_id, "summary.json")); }
  Table history(const std::string& job_id) { return read_csv(client().read(job_id, "history.csv")); }

  /// The id of the process that the daemon last started for a job, from the daemon's log.
  [[nodiscard]] pid_t worker_of(const std::string& job_id) const;

  /// The rest of the last line of the daemon's log that has `lead`.
  [[nodiscard]] std::string await_log(const std::string& lead) const;

  std::string daemon_program = AMRC_BIN_DIR "/amrcd";
  std::vector<std::string> daemon_flags;  ///< for the next start
  ClientOptions client_options;

 private:
  ScratchFolder folder_{"/tmp/amrc test 100%-"};
  std::unique_ptr<Process> daemon_;
  std::string address_;
};

}  // namespace amrc::test
