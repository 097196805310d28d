#include "server/worker/guards.hpp"

#include <sys/resource.h>

#include <condition_variable>
#include <csignal>

#include "server/handover.hpp"
#include "support/process.hpp"

namespace amrc {

void defer_stop_signals() {
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGTERM);
  sigaddset(&signals, SIGUSR1);
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  std::signal(SIGXFSZ, SIG_IGN);  // the write fails instead
}

bool has_stop_signal() {
  sigset_t signals;
  sigpending(&signals);
  return sigismember(&signals, SIGTERM) == 1 || sigismember(&signals, SIGUSR1) == 1;
}

double peak_memory() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return 1024.0 * static_cast<double>(usage.ru_maxrss);
}

std::string over_memory_limit(std::int64_t limit) {
  return fmt::format(
      "the job needs more than the limit of {} MiB of memory. Use a coarser mesh, or raise the daemon's --max-memory",
      limit >> 20U);
}

std::jthread watch_memory(const JobFolder& folder, std::int64_t limit) {
  if (limit == 0) return {};
  return std::jthread([folder, limit](const std::stop_token& stop) {
    std::mutex mutex;
    std::unique_lock lock(mutex);
    const auto is_over = [&] { return peak_memory() > static_cast<double>(limit); };
    while (!std::condition_variable_any().wait_for(lock, stop, std::chrono::milliseconds(100), is_over))
      if (stop.stop_requested()) return;
    Verdict{Verdict::Kind::failed, over_memory_limit(limit)}.write(folder);
    std::_Exit(exit_failure);
  });
}

}  // namespace amrc
