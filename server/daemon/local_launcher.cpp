#include <unistd.h>

#include <csignal>

#include "server/daemon/launcher.hpp"
#include "support/scratch.hpp"

namespace amrc {
namespace {

Command local_command(const v1::Job& job, const JobFolder& folder, const std::string& secret,
                      const std::filesystem::path& scratch) {
  std::vector<std::string> launch;
  if (job.ranks() > 1) {
    // Left to itself, mpiexec would bind every job to the same first cores.
    launch = {"mpiexec", "-n", std::to_string(job.ranks()), "--bind-to", "none", "--oversubscribe"};
    if (geteuid() == 0) launch.emplace_back("--allow-run-as-root");
  }
  Command command = worker_command(std::move(launch), job, folder, secret);
  command.environment.insert({{"TMPDIR", scratch},
                              {"OMPI_MCA_btl_vader_backing_directory", scratch},
                              {"OMPI_MCA_pml", "ob1"},  // skips the search for a network
                              {"OMPI_MCA_btl", "self,vader"},
                              {"OMPI_MCA_odls_base_sigkill_timeout", "0"},  // ranks hold SIGTERM back
                              {"OMPI_MCA_mpi_yield_when_idle", "1"}});
  command.log = folder.log();
  return command;
}

/// One process, or mpiexec with its ranks.
class LocalWorker final : public Worker {
 public:
  LocalWorker(const v1::Job& job, const JobFolder& folder, const std::string& secret)
      : has_ranks_(job.ranks() > 1), process_(local_command(job, folder, secret, scratch_.path())) {}

  std::optional<Departure> poll(bool /*expected*/) override {
    const std::optional<Exit> exit = process_.wait({});
    if (!exit) return std::nullopt;
    constexpr int signalled = 128;  // mpiexec reports a rank's signal as a shell would
    return Departure{"the solver " +
                     (has_ranks_ && exit->code > signalled ? Exit{.signal = exit->code - signalled} : *exit).text()};
  }

  void kill() override { process_.signal(SIGKILL); }
  [[nodiscard]] std::string description() const override { return "process " + std::to_string(process_.id()); }

 private:
  bool has_ranks_;
  ScratchFolder scratch_;  ///< for MPI's shared memory, which killed ranks would leave behind
  Process process_;
};

class LocalLauncher final : public Launcher {
 public:
  [[nodiscard]] bool is_cluster() const override { return false; }

  std::unique_ptr<Worker> start(const v1::Job& job, const JobFolder& folder, const std::string& secret) override {
    return std::make_unique<LocalWorker>(job, folder, secret);
  }

  std::unique_ptr<Worker> adopt(const v1::Job& /*job*/, const Ticket& /*ticket*/) override { return nullptr; }
};

}  // namespace

std::unique_ptr<Launcher> make_local_launcher() { return std::make_unique<LocalLauncher>(); }

}  // namespace amrc
