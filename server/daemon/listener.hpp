#pragma once

#include <string>

namespace amrc {

/// Where the daemon listens. There is no access control, so that is a Unix socket or a loopback port.
class ListenAddress {
 public:
  /// Throws an InputError for any other address, and for a socket that another daemon is serving.
  explicit ListenAddress(const std::string& given);

  /// As a client gives it. The port that the system chose replaces a port 0.
  [[nodiscard]] std::string text(int bound_port = 0) const;

 private:
  std::string socket_;  ///< empty for a port
  std::string host_;
  int port_ = 0;
};

}  // namespace amrc
