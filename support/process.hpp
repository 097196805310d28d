#pragma once

#include <sys/types.h>

#include <chrono>
#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace amrc {

/// The exit codes of all our programs.
enum ExitCode : int { exit_success = 0, exit_failure = 1, exit_bad_input = 2, exit_no_server = 3 };

/// A program that lies beside the running one.
std::filesystem::path sibling_program(const std::string& name);

/// The same for one that a client alone lacks. Throws a std::runtime_error that says so.
std::filesystem::path server_program(const std::string& name);

/// The cores on which this process may run, and for which its control group gives it time.
int usable_cores();

/// What is installed in share/amrc, beside the running program's folder.
std::filesystem::path shared_file(const std::string& name);

struct Command {
  std::vector<std::string> arguments{};              ///< the first is the program; no shell sees them
  std::map<std::string, std::string> environment{};  ///< on top of ours
  std::filesystem::path log{};                       ///< takes its output and errors; if empty, a pipe does
  std::uint64_t memory_limit = 0;                    ///< bytes of address space, or 0
  std::vector<std::string> withheld{};  ///< it gets none of our variables whose names start with one of these
};

struct Exit {
  int code = 0;
  int signal = 0;  ///< the one that killed it, or 0

  [[nodiscard]] bool succeeded() const { return code == 0 && signal == 0; }
  [[nodiscard]] std::string text() const;
};

/// A child in a process group of its own. It gets SIGTERM when the thread that started it ends, so none is orphaned.
class Process {
 public:
  explicit Process(const Command& command);
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;

  /// Ends it if it still runs: by SIGTERM, and if that fails by SIGKILL.
  ~Process();

  [[nodiscard]] pid_t id() const { return id_; }
  void signal(int number) const;

  /// How it ended, if it does within `patience`.
  std::optional<Exit> wait(std::chrono::milliseconds patience);

  /// Reads from the pipe until the child closes it, `until` has been read, or `patience` is over.
  [[nodiscard]] std::string read(std::chrono::milliseconds patience, std::string_view until = {}) const;

  /// Closes the pipe, which would else fill and stop the child. This suits a child that ignores SIGPIPE.
  void stop_reading();

 private:
  pid_t id_ = -1;
  int pipe_ = -1;
  std::optional<Exit> exit_;
};

/// Blocks SIGINT, SIGTERM and SIGHUP, for wait_for_stop_signal to take, and ignores a closed pipe on our output.
/// Call it before any thread starts.
void block_stop_signals();

/// Whether one came within `patience`.
bool wait_for_stop_signal(std::chrono::milliseconds patience);

}  // namespace amrc
