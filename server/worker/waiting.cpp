#include "server/worker/waiting.hpp"
#include <sched.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>
#include <chrono>
#include <cstdint>
#include <cstdlib>
#include <thread>
namespace amrc {
namespace {
using Clock = std::chrono::steady_clock;
using namespace std::chrono_literals;
thread_local bool is_rank = false;
long env(const char* n, long d) {
  const char* v = std::getenv(n);
  return v ? std::atol(v) : d;
}
long spin = env("W_SPIN", 100), nap = env("W_NAP", 50), slice = env("W_SLICE", 0), gap = env("W_GAP", 10);
Clock::time_point since, last;
void give_way() {
  auto now = Clock::now();
  if (now - last > gap * 1us) since = now;
  if (now - since > spin * 1us) {
    std::this_thread::sleep_for(nap * 1us);
    now = Clock::now();
  }
  last = now;
}
}  // namespace
void sleep_in_long_waits() {
  is_rank = env("W_ON", 1);
  prctl(PR_SET_TIMERSLACK, 1000);
  if (slice) {
    struct {
      uint32_t size, policy;
      uint64_t flags;
      int32_t nice;
      uint32_t prio;
      uint64_t runtime, deadline, period;
    } a{48, 0, 0, nice(0), 0, uint64_t(slice) * 1000, 0, 0};
    syscall(SYS_sched_setattr, 0, &a, 0);
  }
}
}  // namespace amrc
extern "C" int sched_yield() noexcept {
  if (!amrc::is_rank) return static_cast<int>(syscall(SYS_sched_yield));
  amrc::give_way();
  return 0;
}
