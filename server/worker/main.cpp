// amrc-worker: the solver for one job. The daemon starts it, under mpiexec if there are several ranks.
//
//   amrc-worker JOB_FOLDER JOB_ID DAEMON_ADDRESS RANKS

#include <spdlog/sinks/base_sink.h>
#include <spdlog/sinks/stdout_sinks.h>
#include <spdlog/spdlog.h>
#include <sys/prctl.h>

#include <csignal>
#include <fstream>
#include <optional>

#include "input/text.hpp"
#include "server/worker/run.hpp"
#include "support/process.hpp"

namespace amrc {
namespace {

/// Passes log lines on to the job's watchers.
class LinkSink final : public spdlog::sinks::base_sink<std::mutex> {
 public:
  explicit LinkSink(std::weak_ptr<Link> link) : link_(std::move(link)) { set_level(spdlog::level::warn); }

 private:
  void sink_it_(const spdlog::details::log_msg& message) override {
    v1::Event event;
    event.mutable_log()->set_level(message.level == spdlog::level::warn ? "warning" : "error");
    event.mutable_log()->set_text(valid_utf8({message.payload.begin(), message.payload.end()}));
    if (const std::shared_ptr<Link> link = link_.lock()) link->publish(std::move(event));
  }
  void flush_() override {}

  std::weak_ptr<Link> link_;
};

int work(const JobFolder& folder, const std::string& job_id, const std::string& address) {
  const Communicator comm = Communicator::world();
  spdlog::set_default_logger(spdlog::stderr_logger_mt("worker"));
  spdlog::set_pattern("%Y-%m-%d %H:%M:%S.%e %l: %v");
  spdlog::set_level(comm.is_root() ? spdlog::level::info : spdlog::level::err);
  std::string reason;
  try {
    std::shared_ptr<Link> link;
    if (const char* secret = std::getenv(secret_variable); comm.is_root()) {
      link = std::make_shared<Link>(address, job_id, secret == nullptr ? "" : secret);
      spdlog::default_logger()->sinks().push_back(std::make_shared<LinkSink>(link));
    }
    run_job(folder, comm, link.get());
    return exit_success;
  } catch (const std::bad_alloc&) {
    reason = "out of memory; use a coarser mesh or a larger machine";
  } catch (const std::exception& error) {
    reason = error.what();
  }
  spdlog::error("{}", reason);
  std::ofstream(folder.failure()) << reason;
  if (comm.size() > 1) MpiSession::abort(exit_failure);
  return exit_failure;
}

}  // namespace
}  // namespace amrc

int main(int argc, char** argv) {
  const std::vector<std::string> arguments(argv + 1, argv + argc);
  if (arguments.size() != 4) {
    std::puts("amrc-worker " AMRC_VERSION " is started by amrcd. To run a case, use amrc run.");
    return arguments == std::vector<std::string>{"--version"} ? amrc::exit_success : amrc::exit_bad_input;
  }
  prctl(PR_SET_PDEATHSIG, SIGKILL);  // a rank must not outlive mpiexec
  std::optional<amrc::MpiSession> mpi;
  if (arguments[3] != "1") mpi.emplace();
  return amrc::work({arguments[0]}, arguments[1], arguments[2]);
}
