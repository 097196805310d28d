#include <fmt/format.h>
#include <unistd.h>

#include <thread>

#include "client/cli/job_commands.hpp"
#include "client/cli/progress.hpp"
#include "client/cli/report.hpp"
#include "input/text.hpp"
#include "support/process.hpp"
#include "support/scratch.hpp"

namespace amrc::cli {
namespace {

using namespace std::chrono_literals;

/// The result folder, made before the run so that a bad one is known at once, and taken back if it stays empty.
class OutFolder {
 public:
  explicit OutFolder(std::filesystem::path path) : path_(std::move(path)) {
    std::error_code error;
    is_new_ = std::filesystem::create_directories(path_, error);
    if (error || access(path_.c_str(), W_OK) != 0)
      throw InputError(
          {{.key = "--out " + path_.string()}, "this is not a folder that can be written", "Choose another"});
  }
  OutFolder(const OutFolder&) = delete;
  OutFolder& operator=(const OutFolder&) = delete;
  ~OutFolder() {
    if (std::error_code not_empty; is_new_) std::filesystem::remove(path_, not_empty);
  }

 private:
  std::filesystem::path path_;
  bool is_new_ = false;
};

/// A daemon for this run alone. Its data lies in the result folder, where there is room, and where it can be found if
/// the run is killed. Its socket does not, because a socket's path must be short.
class PrivateDaemon {
 public:
  explicit PrivateDaemon(const Options& options)
      : data_(options.out / ".amrc-"),
        sockets_("/tmp/amrc-"),
        address_("unix:" + (sockets_.path() / "socket").string()),
        process_({.arguments = {sibling_program("amrcd"), "--data", data_.path(), "--listen", address_, "--cores",
                                std::to_string(options.ranks)}}) {
    constexpr std::string_view ready = "listening on";
    if (const std::string said = process_.read(60s, ready); said.find(ready) == std::string::npos)
      throw ClientError(ClientError::Kind::unavailable, fmt::format("the daemon did not start: {}", trim(said)));
  }

  [[nodiscard]] const std::string& address() const { return address_; }

  void keep_data() {
    data_.keep();
    warn("the results so far are under " + data_.path().string());
  }

 private:
  ScratchFolder data_;
  ScratchFolder sockets_;
  std::string address_;
  Process process_;
};

/// Shows the job to its end. Ctrl-C cancels it, so that the steps already done can be fetched.
v1::Job follow(const Client& client, const v1::Job& job, const Options& options) {
  const std::jthread interrupter([&](const std::stop_token& stop) {
    while (!stop.stop_requested()) try {
        if (wait_for_stop_signal(20ms)) static_cast<void>(client.cancel(job.id()));
      } catch (const ClientError&) {
        return;  // the watcher meets the same error
      }
  });
  if (options.json) {
    for (const std::string& warning : job.warnings()) warn(warning);
  } else {
    show_progress(client, job);
  }
  return client.wait(job.id());
}

}  // namespace

int run(const Options& options) {
  block_stop_signals();
  const SubmitOptions submission = submit_options(options);
  const OutFolder out(options.out);
  const std::unique_ptr<PrivateDaemon> daemon =
      options.server.empty() ? std::make_unique<PrivateDaemon>(options) : nullptr;
  const Client client(daemon ? daemon->address() : options.server);
  v1::Job job = client.submit(options.subject, submission);
  try {
    job = follow(client, job, options);
    client.fetch(job.id(), options.out);
  } catch (const std::exception&) {
    if (daemon) daemon->keep_data();
    throw;
  }
  const int exit_code = report_ending(job, options);
  if (!options.json) fmt::print("results in {}\n", printable(options.out));
  return exit_code;
}

}  // namespace amrc::cli
