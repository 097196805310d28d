// amrc-worker: the solver for one job. The daemon starts it, under mpiexec or srun if there are several ranks.
//
//   amrc-worker JOB_FOLDER JOB_ID RANKS [THREADS]

#include <spdlog/sinks/rotating_file_sink.h>
#include <spdlog/sinks/stdout_sinks.h>
#include <spdlog/spdlog.h>
#include <sys/prctl.h>

#include <csignal>
#include <optional>

#include "parallel/threads.hpp"
#include "server/worker/events.hpp"
#include "server/worker/guards.hpp"
#include "server/worker/pulse.hpp"
#include "server/worker/run.hpp"
#include "server/worker/waiting.hpp"
#include "support/process.hpp"

namespace amrc {
namespace {

using namespace std::chrono_literals;

void start_log(const JobFolder& folder, const Communicator& comm) {
  constexpr std::size_t largest_log = std::size_t{64} << 20U;
  spdlog::set_default_logger(comm.is_root() ? spdlog::rotating_logger_mt("worker", folder.log(), largest_log, 1)
                                            : spdlog::stderr_logger_mt("worker"));
  spdlog::set_pattern("%Y-%m-%d %H:%M:%S.%e %l: %v");
  spdlog::set_level(comm.is_root() ? spdlog::level::info : spdlog::level::err);
  spdlog::flush_on(spdlog::level::info);
}

/// Throws only Disowned.
int work(const JobFolder& folder, const Communicator& comm, Link* link) {
  try {
    start_log(folder, comm);
    const bool finished = run_job(folder, comm, link);
    // The last checkpoint holds what the daemon has missed, and the next attempt hands that in.
    if (link != nullptr)
      Verdict{link->drain(60s) && finished ? Verdict::Kind::succeeded : Verdict::Kind::stopped}.write(folder);
    return exit_success;
  } catch (const Disowned&) {
    throw;
  } catch (const std::exception& error) {
    Verdict{Verdict::Kind::failed, explain(error)}.write(folder);
    internal::Batch batch;
    add_error(batch, explain(error));
    if (link == nullptr) {
      std::this_thread::sleep_for(500ms);  // for the root to deliver its last events
    } else {
      link->publish(std::move(batch));
      link->drain(2s);
    }
    return exit_failure;
  }
}

int attend(const JobFolder& folder, const std::string& job_id, const std::string& ranks) {
  const Communicator comm = Communicator::world();
  if (std::to_string(comm.size()) != ranks) {  // each copy would take itself for the root
    Verdict{Verdict::Kind::failed,
            fmt::format("the job was to run on {} ranks, but MPI joined {}. The mpiexec on the daemon's PATH, or its "
                        "--slurm-mpi, belongs to another MPI than AMRC was built with; use Open MPI's",
                        ranks, comm.size())}
        .write(folder);
    return exit_failure;
  }
  int exit_code = exit_failure;
  try {
    occupy(folder);
    std::unique_ptr<Link> link;
    const char* given = std::getenv(secret_variable);
    const std::string secret = given == nullptr ? "" : given;
    const std::jthread pulse = start_pulse(folder, job_id, secret, comm.rank());
    if (comm.is_root()) link = std::make_unique<Link>(folder, job_id, secret);
    exit_code = work(folder, comm, link.get());
  } catch (const std::exception& error) {
    fmt::print(stderr, "amrc-worker: {}\n", error.what());
  }
  if (exit_code != exit_success && comm.size() > 1) MpiSession::abort(exit_code);
  return exit_code;
}

}  // namespace
}  // namespace amrc

int main(int argc, char** argv) {
  amrc::defer_stop_signals();
  const std::vector<std::string> arguments(argv + 1, argv + argc);
  if (arguments.size() != 3 && arguments.size() != 4) {
    std::puts("amrc-worker " AMRC_VERSION " is started by amrcd. To run a case, use amrc run.");
    return arguments == std::vector<std::string>{"--version"} ? amrc::exit_success : amrc::exit_bad_input;
  }
  prctl(PR_SET_PDEATHSIG, SIGKILL);                        // a rank must not outlive what started it
  if (amrc::has_stop_signal()) return amrc::exit_failure;  // that has died just now
  if (arguments.size() == 4) amrc::use_threads(std::stoi(arguments[3]));
  std::optional<amrc::MpiSession> mpi;
  if (arguments[2] != "1") {
    amrc::sleep_in_long_waits();
    mpi.emplace();
  }
  return amrc::attend({arguments[0]}, arguments[1], arguments[2]);
}
