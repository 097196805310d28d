#pragma once

#include "amrc/client.hpp"
#include "support/process.hpp"
#include "support/scratch.hpp"

namespace amrc::cli {

/// A daemon for one run alone. Its data lies in the result folder, where there is room, and where a later command finds
/// it. Its socket does not, because a socket's path must be short.
class PrivateDaemon {
 public:
  static std::filesystem::path data_in(const std::filesystem::path& out) { return out / ".amrc"; }

  PrivateDaemon(const std::filesystem::path& out, int cores, bool with_dashboard = false);
  PrivateDaemon(const PrivateDaemon&) = delete;
  PrivateDaemon& operator=(const PrivateDaemon&) = delete;
  ~PrivateDaemon();

  [[nodiscard]] Client client() const { return Client(address_, {.token = token_, .reconnect = {}}); }

  /// Its address, with the token that keeps the machine's other users out.
  [[nodiscard]] const std::string& dashboard() const { return dashboard_; }

  /// Whether the data outlives this object. At first it does only if it was there before.
  void keep_data(bool keep) { keep_ = keep; }

 private:
  std::filesystem::path data_;
  bool keep_;
  ScratchFolder sockets_{"/tmp/amrc-"};
  std::string address_;
  std::string token_;
  std::string dashboard_;
  std::unique_ptr<Process> process_;
};

}  // namespace amrc::cli
