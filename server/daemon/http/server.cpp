#include "server/daemon/http/routes.hpp"
#include "server/daemon/listener.hpp"
#include "server/daemon/refusal.hpp"
#include "support/process.hpp"

namespace amrc {
namespace {

std::unique_ptr<httplib::Server> make_server(const DaemonOptions& options) {
  if (options.certificate.empty()) return std::make_unique<httplib::Server>();
  return std::make_unique<httplib::SSLServer>(options.certificate.c_str(), options.key.c_str());
}

/// Browsers say which page a request comes from. Without tokens, the name that it used must also be this machine's, or
/// another site could point its own name here.
void require_own_page(const httplib::Request& request, const DaemonOptions& options) {
  const std::string host = request.get_header_value("Host");
  const std::string origin = request.get_header_value("Origin");
  const std::string site = request.get_header_value("Sec-Fetch-Site");
  static const std::regex loopback(R"((localhost|127(\.\d{1,3}){3}|\[::1\])(:\d{1,5})?)");
  if ((!origin.empty() && origin != "http://" + host && origin != "https://" + host) || site == "cross-site" ||
      site == "same-site" || (options.tokens.empty() && !std::regex_match(host, loopback)))
    throw Refusal(grpc::PERMISSION_DENIED, "only the daemon's own page may call it from a browser");
}

/// Before the body is read.
void admit(const httplib::Request& request, Backend& backend) {
  const bool is_upload = request.method == "POST" && (request.path == "/api/jobs" || request.path == "/api/check");
  if (constexpr std::uint64_t largest_body = 1U << 16U;
      request.has_header("Content-Encoding") ||
      (!is_upload && (request.has_header("Transfer-Encoding") ||
                      request.get_header_value<std::uint64_t>("Content-Length") > largest_body)))
    throw Refusal(grpc::INVALID_ARGUMENT, "the body must be plain, and state a length of at most 64 KiB");
  const bool is_page = (request.method == "GET" || request.method == "HEAD") && !request.path.starts_with("/api/") &&
                       request.path != "/metrics";
  if (is_page) return;
  require_own_page(request, backend.options);
  backend.access.identify(request.get_header_value("Authorization"));
  if ((request.method == "POST" || request.method == "PUT" || request.method == "PATCH") &&
      !request.has_header("Content-Length") && !request.has_header("Transfer-Encoding"))
    throw Refusal(grpc::INVALID_ARGUMENT, "the request states no length. Send a body, such as {}.");
}

/// The library prefers Brotli at its highest level, which takes seconds for the page's scripts. Even gzip takes longer
/// over the numbers of a long job than all else does.
void limit_compression(const httplib::Request& request) {
  const bool allows_gzip = request.get_header_value("Accept-Encoding").find("gzip") != std::string::npos;
  auto& headers = const_cast<httplib::Headers&>(request.headers);  // the library's own, which it reads afterwards
  headers.erase("Accept-Encoding");
  if (allows_gzip && !request.path.ends_with("/course")) headers.emplace("Accept-Encoding", "gzip");
}

void add_routes(httplib::Server& server, Backend& backend, v1::JobService::Stub& service) {
  server.set_default_headers(
      {{"Content-Security-Policy", "default-src 'self'; img-src 'self' data:; frame-ancestors 'none'"},
       {"X-Content-Type-Options", "nosniff"},
       {"Cache-Control", "no-store"}});
  server.set_pre_routing_handler([&backend](const httplib::Request& request, httplib::Response& response) {
    limit_compression(request);
    const grpc::Status status = answer([&] { admit(request, backend); });
    reply(response, status);
    return status.ok() ? httplib::Server::HandlerResponse::Unhandled : httplib::Server::HandlerResponse::Handled;
  });
  server.Get("/metrics", [&backend](const httplib::Request& /*request*/, httplib::Response& response) {
    response.set_content(backend.metrics.text(), "text/plain; version=0.0.4");
  });
  add_calls(server, service);
  add_uploads(server, service, backend);
  add_catalogue(server, backend);
  add_views(server, backend);
  if (!server.set_mount_point("/", shared_file("dashboard"))) spdlog::warn("this build has no dashboard");
}

class HttpServer {
 public:
  HttpServer(Backend& backend, const std::shared_ptr<grpc::ChannelInterface>& channel)
      : service_(v1::JobService::NewStub(channel)), server_(make_server(backend.options)) {
    const ListenAddress address("--http", backend.options.http, backend.options);
    add_routes(*server_, backend, *service_);
    // With one request per connection, the unread body of a refused one is never taken for another.
    server_->set_keep_alive_max_count(1).set_keep_alive_timeout(2).set_write_timeout(60);
    server_->new_task_queue = [] { return new httplib::ThreadPool(64); };
    server_->set_socket_options([](int socket) {
      const int yes = 1;  // and not SO_REUSEPORT, by which a second daemon would share the port
      setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof(yes));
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
  std::unique_ptr<v1::JobService::Stub> service_;
  std::unique_ptr<httplib::Server> server_;
  std::jthread thread_;
};

}  // namespace

std::shared_ptr<void> serve_http(Backend& backend, const std::shared_ptr<grpc::ChannelInterface>& channel) {
  return std::make_shared<HttpServer>(backend, channel);
}

}  // namespace amrc
