#include <httplib.h>

#include "server/daemon/listener.hpp"
#include "server/daemon/refusal.hpp"
#include "server/daemon/services.hpp"

namespace amrc {
namespace {

std::unique_ptr<httplib::Server> make_server(const DaemonOptions& options) {
  if (options.certificate.empty()) return std::make_unique<httplib::Server>();
  return std::make_unique<httplib::SSLServer>(options.certificate.c_str(), options.key.c_str());
}

class HttpServer {
 public:
  explicit HttpServer(Backend& backend) : server_(make_server(backend.options)) {
    const ListenAddress address("--http", backend.options.http, backend.options);
    server_->set_payload_max_length(1024).set_keep_alive_timeout(1);
    server_->set_socket_options([](int socket) {
      const int yes = 1;  // and not SO_REUSEPORT, by which a second daemon would share the port
      setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof(yes));
    });
    server_->Get("/metrics", [&backend](const httplib::Request& request, httplib::Response& response) {
      try {
        backend.access.identify(request.get_header_value("Authorization"));
        response.set_content(backend.metrics.text(), "text/plain; version=0.0.4");
      } catch (const Refusal& refusal) {
        response.status = 401;
        response.set_header("WWW-Authenticate", "Bearer");
        response.set_content(refusal.what(), "text/plain");
      }
    });
    std::string host = address.host();
    if (host.starts_with('[')) host = host.substr(1, host.size() - 2);
    int port = address.port();
    if (!host.empty() && port == 0) port = server_->bind_to_any_port(host);
    if (host.empty() || port < 0 || (address.port() != 0 && !server_->bind_to_port(host, port)))
      throw InputError({{.key = "--http " + backend.options.http},
                        "cannot listen there",
                        "Give HOST:PORT, with a port that is free"});
    thread_ = std::jthread([this] { server_->listen_after_bind(); });
    while (!server_->is_running()) std::this_thread::yield();  // or stop would be lost
    spdlog::info("serves HTTP on {}", address.text(port));
  }

  HttpServer(const HttpServer&) = delete;
  HttpServer& operator=(const HttpServer&) = delete;
  ~HttpServer() { server_->stop(); }

 private:
  std::unique_ptr<httplib::Server> server_;
  std::jthread thread_;
};

}  // namespace

std::shared_ptr<void> serve_http(Backend& backend) { return std::make_shared<HttpServer>(backend); }

}  // namespace amrc
