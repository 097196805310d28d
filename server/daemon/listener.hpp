#pragma once

#include <string>

#include "server/daemon/options.hpp"

namespace amrc {

/// Where the daemon listens: a Unix socket or a port.
class ListenAddress {
 public:
  /// `flag` names the option. Throws an InputError for an address beyond loopback without both TLS and tokens, and for
  /// a socket that another daemon is serving.
  ListenAddress(const std::string& flag, const std::string& given, const DaemonOptions& options);

  /// As a client gives it. The port that the system chose replaces a port 0.
  [[nodiscard]] std::string text(int bound_port = 0) const;

  /// Empty for a socket.
  [[nodiscard]] const std::string& host() const { return host_; }
  [[nodiscard]] int port() const { return port_; }

 private:
  std::string socket_;  ///< empty for a port
  std::string host_;
  int port_ = 0;
};

}  // namespace amrc
