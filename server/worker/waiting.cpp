// A rank that waits for a message polls, and calls sched_yield each time that it finds none. On a busy machine, each of
// those calls gives a whole time slice to another program, so every message takes milliseconds. A thread that sleeps
// instead gets its core back when it wakes. Open MPI has no setting for that, and the waits within PETSc and MUMPS are
// not ours, so this program has its own sched_yield.

#include "server/worker/waiting.hpp"

#include <sched.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <chrono>
#include <fstream>
#include <optional>
#include <thread>
#include <utility>

namespace amrc {
namespace {

using Clock = std::chrono::steady_clock;
using namespace std::chrono_literals;

class Waiter {
 public:
  void give_way() {
    constexpr auto between_polls = 10us;  // after a longer gap, the thread has worked, and this is a new wait
    constexpr auto nap = 50us;
    // With a core to itself it sleeps only when the nap is nothing beside the wait.
    constexpr auto spin_if_idle = 2000us;
    constexpr auto spin_if_busy = 100us;
    const Clock::time_point now = Clock::now();
    if (now - last_poll_ > between_polls) waiting_since_ = now;
    if (const auto waited = now - waiting_since_; waited > spin_if_idle || (waited > spin_if_busy && is_busy(now)))
      std::this_thread::sleep_for(nap);
    last_poll_ = Clock::now();
  }

 private:
  /// Whether this thread has lately spent over a fifth of its time waiting for a core.
  bool is_busy(Clock::time_point now) {
    if (now < busy_until_ || now < sampled_at_ + 20ms) return now < busy_until_;
    std::int64_t running = 0;
    std::int64_t queued = 0;  // in nanoseconds
    const bool is_known = static_cast<bool>(std::ifstream("/proc/thread-self/schedstat") >> running >> queued);
    const auto delay = 1ns * (queued - std::exchange(queued_, queued));
    if (5 * delay > now - std::exchange(sampled_at_, now) || !is_known) busy_until_ = now + 500ms;
    return now < busy_until_;
  }

  Clock::time_point last_poll_;
  Clock::time_point waiting_since_;
  Clock::time_point sampled_at_ = Clock::now();
  Clock::time_point busy_until_;
  std::int64_t queued_ = 0;
};

thread_local std::optional<Waiter> waiter;

}  // namespace

void sleep_in_long_waits() {
  waiter.emplace();
  prctl(PR_SET_TIMERSLACK, 1000);  // in nanoseconds; the default would double each nap
}

}  // namespace amrc

extern "C" int sched_yield() noexcept {
  if (!amrc::waiter) return static_cast<int>(syscall(SYS_sched_yield));
  amrc::waiter->give_way();
  return 0;
}
