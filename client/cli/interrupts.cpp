#include "client/cli/interrupts.hpp"

#include <poll.h>
#include <unistd.h>

#include <csignal>
#include <cstdio>

#include "support/process.hpp"
#include "support/scratch.hpp"

namespace amrc::cli {

Interrupts::Interrupts() {
  block_stop_signals();
  thread_ = std::jthread([this](const std::stop_token& stop) {
    const std::stop_callback wake(stop, [self = pthread_self()] { pthread_kill(self, SIGINT); });
    while (!stop.stop_requested()) {
      if (!wait_for_stop_signal(std::chrono::hours(1)) || stop.stop_requested()) continue;
      const std::lock_guard lock(mutex_);
      if (!handler_) quit("interrupted");
      handler_();
    }
  });
}

std::shared_ptr<void> Interrupts::divert(std::function<void()> handler) {
  const std::lock_guard lock(mutex_);
  handler_ = std::move(handler);
  return {this, [](Interrupts* self) {
            const std::lock_guard later(self->mutex_);
            self->handler_ = nullptr;
          }};
}

void Interrupts::quit(const std::string& message) {
  // A pager that has stopped reading must not hold this up.
  if (pollfd errors{.fd = STDERR_FILENO, .events = POLLOUT, .revents = 0}; poll(&errors, 1, 0) == 1)
    dprintf(STDERR_FILENO, "error: %s\n", message.c_str());
  ScratchFolder::remove_all();
  std::_Exit(exit_failure);
}

}  // namespace amrc::cli
