#include "server/daemon/listener.hpp"

#include <fmt/format.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include <charconv>
#include <filesystem>

#include "input/error.hpp"
#include "support/rpc.hpp"

namespace amrc {
namespace {

bool is_served(const std::string& path) {
  sockaddr_un address{.sun_family = AF_UNIX, .sun_path = {}};
  path.copy(address.sun_path, sizeof(address.sun_path) - 1);
  const int probe = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
  const bool served = connect(probe, reinterpret_cast<const sockaddr*>(&address), sizeof(address)) == 0;
  close(probe);
  return served;
}

}  // namespace

ListenAddress::ListenAddress(const std::string& flag, const std::string& given, const DaemonOptions& options) {
  const auto refuse = [&](const std::string& problem, const std::string& remedy) {
    return InputError({{.key = flag + ' ' + given}, problem, remedy});
  };
  if (constexpr std::string_view scheme = "unix:"; given.starts_with(scheme) && given != scheme) {
    socket_ = std::filesystem::absolute(given.substr(scheme.size())).lexically_normal();
    if (socket_.size() >= sizeof(sockaddr_un::sun_path))
      throw refuse("the path is too long for a socket", "Use a shorter one");
    if (!options.certificate.empty()) throw refuse("TLS is for ports", "Give HOST:PORT, or leave out --tls-cert");
    // gRPC would silently take the socket over.
    if (is_served(socket_)) throw refuse("another daemon is listening there", "Stop it, or use another path");
    return;
  }
  const std::size_t colon = given.rfind(':');
  const char* end = given.data() + given.size();
  std::uint16_t port = 0;
  const auto parsed = std::from_chars(colon == std::string::npos ? end : given.data() + colon + 1, end, port);
  if (parsed.ec != std::errc() || parsed.ptr != end)
    throw refuse("this is not an address", "Give unix:PATH or 127.0.0.1:PORT");
  port_ = port;
  host_ = given.starts_with("localhost:") && colon == given.find(':') ? "127.0.0.1" : given.substr(0, colon);
  if (!is_local(text()) && (options.tokens.empty() || options.certificate.empty()))
    throw refuse("without both TLS and tokens, the daemon listens only on loopback or a Unix socket",
                 "Give --tls-cert, --tls-key and --tokens, or listen on unix:PATH or 127.0.0.1:PORT");
  if (host_.empty()) host_ = "0.0.0.0";
}

std::string ListenAddress::text(int bound_port) const {
  return socket_.empty() ? fmt::format("{}:{}", host_, port_ == 0 ? bound_port : port_) : "unix:" + socket_;
}

}  // namespace amrc
