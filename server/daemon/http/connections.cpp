#include "server/daemon/http/connections.hpp"

#include <openssl/ssl.h>

#include <atomic>
#include <optional>
#include <thread>
#include <utility>

namespace amrc {
namespace {

using Clock = std::chrono::steady_clock;

constexpr std::size_t most_connections = 400;  // well within the usual limit of 1,024 open files
constexpr timeval longest_pause{.tv_sec = 120, .tv_usec = 0};

}  // namespace

/// One client's socket, with the thread that serves it.
class FairServer::Connection final : public httplib::Stream {
 public:
  Connection(socket_t socket, SSL_CTX* tls)
      : socket_(socket), channel_(BIO_new_socket(socket, BIO_CLOSE), BIO_free_all) {
    for (const int option : {SO_RCVTIMEO, SO_SNDTIMEO})
      setsockopt(socket, SOL_SOCKET, option, &longest_pause, sizeof(longest_pause));
    if (tls != nullptr) channel_.reset(BIO_push(BIO_new_ssl(tls, 0), channel_.release()));
  }

  void serve(std::function<void(httplib::Stream&)> work) {
    thread_ = std::jthread([this, work = std::move(work)] {
      work(*this);
      BIO_ssl_shutdown(channel_.get());
      drop();
      is_done_ = true;
    });
  }

  /// Makes every read and write fail from now on. Any thread may call this and the next two.
  void drop() {
    is_dropped_ = true;
    shutdown(socket_, SHUT_RDWR);
  }

  [[nodiscard]] bool is_done() const { return is_done_; }

  /// In bytes per second, if it is waiting for its client. A new one counts as fast.
  [[nodiscard]] std::optional<double> pace() const {
    constexpr double head_start = 4096;
    if (!is_waiting_ || is_dropped_) return std::nullopt;
    return (head_start + static_cast<double>(bytes_)) / std::chrono::duration<double>(Clock::now() - start_).count();
  }

  ssize_t read(char* into, std::size_t size) override {
    if (unread_.empty()) {
      const int count =
          transfer([&] { return BIO_read(channel_.get(), buffer_.data(), static_cast<int>(buffer_.size())); });
      if (count <= 0) return count;
      unread_ = {buffer_.data(), static_cast<std::size_t>(count)};
    }
    const std::size_t count = unread_.copy(into, size);
    unread_.remove_prefix(count);
    return static_cast<ssize_t>(count);
  }

  ssize_t write(const char* from, std::size_t size) override {
    constexpr std::size_t largest_piece = 1U << 16U;
    for (std::size_t sent = 0; sent < size;) {
      const int count = transfer([&] {
        return BIO_write(channel_.get(), from + sent, static_cast<int>(std::min(size - sent, largest_piece)));
      });
      if (count <= 0) return -1;
      sent += count;
    }
    return static_cast<ssize_t>(size);
  }

  [[nodiscard]] bool is_readable() const override { return !is_dropped_; }
  [[nodiscard]] bool is_writable() const override { return !is_dropped_; }
  [[nodiscard]] socket_t socket() const override { return socket_; }

  // No route asks for these.
  void get_remote_ip_and_port(std::string& /*ip*/, int& /*port*/) const override {}
  void get_local_ip_and_port(std::string& /*ip*/, int& /*port*/) const override {}

 private:
  template <class Call>
  int transfer(const Call& call) {
    is_waiting_ = true;
    int count = 0;
    do {
      errno = 0;
      count = call();
    } while (count < 0 && errno == EINTR);
    is_waiting_ = false;
    bytes_ += std::max(count, 0);
    return is_dropped_ ? -1 : count;
  }

  socket_t socket_;
  std::unique_ptr<BIO, void (*)(BIO*)> channel_;
  std::array<char, 1U << 14U> buffer_{};
  std::string_view unread_;
  Clock::time_point start_ = Clock::now();
  std::atomic<std::int64_t> bytes_ = 0;
  std::atomic<bool> is_waiting_ = true;
  std::atomic<bool> is_dropped_ = false;
  std::atomic<bool> is_done_ = false;
  std::jthread thread_;
};

/// Takes the place of the library's pool of threads, so that the listening thread itself gets each new socket.
class FairServer::Acceptor final : public httplib::TaskQueue {
 public:
  explicit Acceptor(FairServer& server) : server_(server) {}
  void enqueue(std::function<void()> take_socket) override { take_socket(); }
  void shutdown() override { server_.drop_all(); }

 private:
  FairServer& server_;
};

FairServer::FairServer(const std::string& certificate, const std::string& key) {
  if (!certificate.empty()) tls_ = std::make_unique<httplib::SSLServer>(certificate.c_str(), key.c_str());
  new_task_queue = [this] { return new Acceptor(*this); };
}

FairServer::~FairServer() = default;

void FairServer::lengthen_backlog() { ::listen(svr_sock_, SOMAXCONN); }

bool FairServer::make_room() {
  connections_.remove_if([](const Connection& connection) { return connection.is_done(); });
  if (connections_.size() < most_connections) return true;
  Connection* slowest = nullptr;
  double least = std::numeric_limits<double>::infinity();
  for (Connection& connection : connections_)
    if (const double pace = connection.pace().value_or(least); pace < least) {
      least = pace;
      slowest = &connection;
    }
  if (slowest != nullptr) slowest->drop();
  return slowest != nullptr;
}

bool FairServer::process_and_close_socket(socket_t socket) {
  if (!make_room()) {
    close(socket);
    return false;
  }
  // With one request per connection, the unread body of a refused one is never taken for another.
  connections_.emplace_back(socket, tls_ ? tls_->ssl_context() : nullptr).serve([this](httplib::Stream& stream) {
    bool is_closed = false;
    process_request(stream, true, is_closed, [](httplib::Request& request) {
      // The library does not check ranges. One of a result file goes to fit_range, and any other is ignored.
      if (request.ranges.size() > 1 || request.path.find("/files/") == std::string::npos) request.ranges.clear();
    });
  });
  return true;
}

void FairServer::drop_all() {
  for (Connection& connection : connections_) connection.drop();
  connections_.clear();
}

bool fit_range(const httplib::Request& request, std::int64_t size, httplib::Response& response) {
  if (request.ranges.empty()) return true;
  // The library gives handlers its own request as constant, and reads the ranges from it afterwards.
  auto& ranges = const_cast<httplib::Ranges&>(request.ranges);
  auto& [first, last] = ranges.front();  // -1 where left out
  if (first < 0) first = std::max<std::int64_t>(size - std::exchange(last, -1), 0);
  if (last < 0 || last >= size) last = size - 1;
  if (first <= last) return true;
  ranges.clear();
  response.status = 416;
  response.set_header("Content-Range", "bytes */" + std::to_string(size));
  return false;
}

}  // namespace amrc
