#include <unistd.h>

#include <csignal>
#include <regex>

#include "input/text.hpp"
#include "server/daemon/launcher.hpp"
#include "support/scratch.hpp"

namespace amrc {
namespace {

Command local_command(const v1::Job& job, const JobFolder& folder, const std::string& secret,
                      const std::filesystem::path& scratch, int threads) {
  std::vector<std::string> launch;
  if (job.ranks() > 1) {
    // Left to itself, mpiexec would bind every job to the same first cores.
    launch = {"mpiexec", "-n", std::to_string(job.ranks()), "--bind-to", "none", "--oversubscribe"};
    if (geteuid() == 0) launch.emplace_back("--allow-run-as-root");
  }
  Command command = worker_command(std::move(launch), job, folder, secret, threads);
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
  LocalWorker(const v1::Job& job, const JobFolder& folder, const std::string& secret, int threads)
      : folder_(folder),
        has_ranks_(job.ranks() > 1),
        process_(local_command(job, folder, secret, scratch_.path(), threads)) {}

  std::optional<Departure> poll(bool /*expected*/) override {
    const std::optional<Exit> exit = process_.wait({});
    if (!exit) return std::nullopt;
    if (!has_ranks_ || exit->signal != 0) return Departure{"the solver " + exit->text()};
    // mpiexec reports a rank's signal as a shell would.
    if (const int signal = exit->code - 128; signal > 0 && signal <= SIGRTMAX)
      return Departure{"the solver " + Exit{.signal = signal}.text()};
    if (Verdict::read(folder_).kind == Verdict::Kind::none)
      if (std::optional<std::string> fault = fault_of_mpiexec()) return Departure{.how = *fault, .is_hopeless = true};
    return Departure{"mpiexec " + exit->text()};
  }

  [[nodiscard]] bool should_be_alive() const override { return true; }
  void kill() override { process_.signal(SIGKILL); }
  [[nodiscard]] std::string description() const override { return "process " + std::to_string(process_.id()); }

 private:
  JobFolder folder_;
  bool has_ranks_;
  ScratchFolder scratch_;  ///< for MPI's shared memory, which killed ranks would leave behind
  Process process_;
};

class LocalLauncher final : public Launcher {
 public:
  explicit LocalLauncher(int threads) : threads_(threads) {}

  [[nodiscard]] bool is_cluster() const override { return false; }

  std::unique_ptr<Worker> start(const v1::Job& job, const JobFolder& folder, const std::string& secret) override {
    return std::make_unique<LocalWorker>(job, folder, secret, threads_);
  }

  std::unique_ptr<Worker> adopt(const v1::Job& /*job*/, const Ticket& /*ticket*/) override { return nullptr; }

  void end_strays() override {}  // its workers die with the thread that started them

 private:
  int threads_;
};

}  // namespace

std::optional<std::string> fault_of_mpiexec() {
  const std::string answer(trim(Process({{"mpiexec", "--version"}}).read(std::chrono::seconds(20))));
  if (std::regex_search(answer, std::regex("Open ?MPI|OpenRTE|open-mpi"))) return std::nullopt;
  const std::string remedy = "Put Open MPI's first on the daemon's PATH, or use one rank";
  if (answer.starts_with("cannot run")) return "there is no mpiexec. " + remedy;
  return fmt::format("mpiexec belongs to another MPI than AMRC was built with: it answers --version by \"{}\". {}",
                     excerpt(answer.substr(0, answer.find('\n'))), remedy);
}

std::unique_ptr<Launcher> make_local_launcher(int threads) { return std::make_unique<LocalLauncher>(threads); }

}  // namespace amrc
