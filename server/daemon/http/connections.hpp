#pragma once

#include <httplib.h>

#include <list>
#include <memory>

namespace amrc {

/// An HTTP server in which no client waits for another. Each connection has a thread, and serves one request. When
/// there are too many, the slowest client is dropped.
class FairServer final : public httplib::Server {
 public:
  /// Uses TLS unless `certificate` is empty.
  FairServer(const std::string& certificate, const std::string& key);
  ~FairServer() override;

  [[nodiscard]] bool is_valid() const override { return tls_ == nullptr || tls_->is_valid(); }

  /// Call it once the port is bound. The library lets only five connections wait to be accepted.
  void lengthen_backlog();

 private:
  class Connection;
  class Acceptor;

  bool process_and_close_socket(socket_t socket) override;
  bool make_room();
  void drop_all();

  std::unique_ptr<httplib::SSLServer> tls_;  ///< only for its context
  std::list<Connection> connections_;        ///< for the listening thread alone
};

/// Fits the range that a request asks for to a file of `size` bytes. If it lies past the end, answers 416 and returns
/// false.
bool fit_range(const httplib::Request& request, std::int64_t size, httplib::Response& response);

}  // namespace amrc
