#pragma once

#include <cstdlib>
#include <memory>
#include <optional>

#include "amrc/v1/jobs.pb.h"
#include "server/daemon/options.hpp"
#include "server/handover.hpp"
#include "support/process.hpp"

namespace amrc {

/// How a worker ended, as seen from outside.
struct Departure {
  std::string how{};
  bool cancelled = false;    ///< by someone other than the daemon
  bool is_hopeless = false;  ///< another attempt would end the same way
};

/// The launcher cannot start a worker now, but should be able to later.
class TryLater : public std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// One attempt at a job.
class Worker {
 public:
  Worker() = default;
  Worker(const Worker&) = delete;
  Worker& operator=(const Worker&) = delete;
  virtual ~Worker() = default;

  /// If `expected`, there is reason to think that it has ended.
  virtual std::optional<Departure> poll(bool expected) = 0;
  /// False while it waits in a cluster's queue or is suspended there, as of the last poll.
  [[nodiscard]] virtual bool should_be_alive() const = 0;

  virtual void kill() = 0;
  [[nodiscard]] virtual std::string description() const = 0;
};

/// Starts workers. It and they are used from one thread, which must live as long as they do.
class Launcher {
 public:
  Launcher() = default;
  Launcher(const Launcher&) = delete;
  Launcher& operator=(const Launcher&) = delete;
  virtual ~Launcher() = default;

  /// Whether it has a queue of its own, and its workers outlive the daemon.
  [[nodiscard]] virtual bool is_cluster() const = 0;

  /// Throws if it cannot, and a TryLater if that should pass.
  virtual std::unique_ptr<Worker> start(const v1::Job& job, const JobFolder& folder, const std::string& secret) = 0;

  /// The worker that an earlier daemon started with this ticket, which may have ended since. Null if it died with
  /// that daemon.
  virtual std::unique_ptr<Worker> adopt(const v1::Job& job, const Ticket& ticket) = 0;

  /// Ends what it may have started that belongs to no Worker. Called every second or so.
  virtual void end_strays() = 0;
};

/// A job of one rank gets that many threads.
std::unique_ptr<Launcher> make_local_launcher(int threads);

/// Why the mpiexec on the PATH cannot start our workers, if it is missing or belongs to another MPI.
std::optional<std::string> fault_of_mpiexec();

/// Throws an InputError if Slurm's commands are missing, or an option would hide its jobs from us.
std::unique_ptr<Launcher> make_slurm_launcher(const SlurmOptions& options, const std::filesystem::path& data_folder);

/// `launch` followed by the worker. Nothing in it comes from a user.
inline Command worker_command(std::vector<std::string> launch, const v1::Job& job, const JobFolder& folder,
                              const std::string& secret, int threads = 1) {
  launch.insert(launch.end(), {sibling_program("amrc-worker"), folder.root, job.id(), std::to_string(job.ranks()),
                               std::to_string(job.ranks() == 1 ? threads : 1)});
  // The queue does not count on the threads of libraries.
  Command command{std::move(launch),
                  {{secret_variable, secret}, {"OPENBLAS_NUM_THREADS", "1"}, {"OMP_NUM_THREADS", "1"}}};
  // Sweeps stream through the factors, which is faster on huge pages.
  if (std::getenv("GLIBC_TUNABLES") == nullptr) command.environment["GLIBC_TUNABLES"] = "glibc.malloc.hugetlb=1";
  return command;
}

}  // namespace amrc
