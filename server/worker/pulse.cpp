#include "server/worker/pulse.hpp"

#include <pthread.h>

#include <condition_variable>
#include <ctime>

#include "server/worker/daemon_line.hpp"

namespace amrc {
namespace {

using Clock = std::chrono::steady_clock;
using namespace std::chrono_literals;

/// Tells for how long a thread has used no processor time.
class IdleClock {
 public:
  explicit IdleClock(pthread_t thread) { pthread_getcpuclockid(thread, &clock_); }

  Clock::duration idle_time() {
    timespec used{};
    clock_gettime(clock_, &used);
    if (used.tv_sec != used_.tv_sec || used.tv_nsec != used_.tv_nsec) last_busy_ = Clock::now();
    used_ = used;
    return Clock::now() - last_busy_;
  }

 private:
  clockid_t clock_{};
  timespec used_{};
  Clock::time_point last_busy_ = Clock::now();
};

}  // namespace

std::jthread start_pulse(const JobFolder& folder, const std::string& job_id, const std::string& secret, int rank) {
  internal::PulseRequest request;
  request.set_job_id(job_id);
  request.set_secret(secret);
  request.set_rank(rank);
  return std::jthread([folder, request, solver = IdleClock(pthread_self())](const std::stop_token& stop) mutable {
    constexpr int pulses_per_stall = 6;
    constexpr int stalls_while_blocked = 10;
    DaemonLine line(folder);
    std::chrono::milliseconds stall = 0s;
    std::mutex mutex;
    std::unique_lock lock(mutex);
    for (auto interval = 500ms;
         !std::condition_variable_any().wait_for(lock, stop, interval, [&] { return stop.stop_requested(); });) {
      if (const Clock::duration idle = solver.idle_time(); stall > 0s && idle > stalls_while_blocked * stall) continue;
      internal::PulseResponse response;
      if (line.call(&DaemonLine::Stub::Pulse, request, response, 5s).ok()) stall = response.stall_seconds() * 1s;
      interval = line.has_failed() ? 1s : stall == 0s ? 30s : stall / pulses_per_stall;
    }
  });
}

}  // namespace amrc
