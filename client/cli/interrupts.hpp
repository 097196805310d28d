#pragma once

#include <functional>
#include <memory>
#include <mutex>
#include <string>
#include <thread>

namespace amrc::cli {

/// Takes Ctrl-C, SIGTERM and SIGHUP for a command. Unless they are diverted, they end it at once, whatever it is
/// waiting for. Make it before any other thread starts.
class Interrupts {
 public:
  Interrupts();

  /// Calls `handler` for each of them instead, from another thread, for as long as the result lives.
  [[nodiscard]] std::shared_ptr<void> divert(std::function<void()> handler);

  /// Ends the process with a message. Its children get SIGTERM, on which a private daemon saves its jobs.
  [[noreturn]] static void quit(const std::string& message);

 private:
  std::mutex mutex_;  ///< guards the handler, also while it runs
  std::function<void()> handler_;
  std::jthread thread_;
};

}  // namespace amrc::cli
