#include "connection.hpp"

#include <thread>

#include "input/error.hpp"
#include "input/text.hpp"
#include "support/rpc.hpp"

namespace amrc {
namespace {

using namespace std::chrono_literals;
using Kind = ClientError::Kind;

std::optional<std::string> authority(const std::string& address, const ClientOptions& options) {
  try {
    if (!options.tls_ca.empty()) return read_file(options.tls_ca);
  } catch (const InputError& error) {
    throw ClientError(Kind::bad_input, error.what());
  }
  return options.token.empty() || is_local(address) ? std::nullopt : std::optional<std::string>("");
}

}  // namespace

Client::Connection::Connection(std::string address, ClientOptions options)
    : address_(std::move(address)),
      options_(std::move(options)),
      channel_(open_channel(address_, authority(address_, options_))),
      stub_(v1::JobService::NewStub(channel_)) {
  options_.token = trim(options_.token);
  if (std::ranges::any_of(options_.token, [](unsigned char letter) { return letter <= ' ' || letter > '~'; }))
    throw ClientError(Kind::bad_input, "the token has a letter that no token has. Copy it again.");
}

/// Whether the daemon is there now.
bool Client::Connection::connect() {
  const auto deadline = std::chrono::system_clock::now() + 20s;
  grpc_connectivity_state state = channel_->GetState(true);
  while ((state == GRPC_CHANNEL_IDLE || state == GRPC_CHANNEL_CONNECTING) &&
         channel_->WaitForStateChange(state, deadline))
    state = channel_->GetState(true);
  if (state == GRPC_CHANNEL_READY) reached_ = true;
  return state == GRPC_CHANNEL_READY;
}

void Client::Connection::insist(const std::function<grpc::Status(grpc::ClientContext&)>& attempt) {
  using Clock = std::chrono::steady_clock;
  for (std::optional<Clock::time_point> lost_at;;) {
    const bool was_there = connect();
    const Clock::time_point start = Clock::now();
    grpc::ClientContext context;
    if (!options_.token.empty()) context.AddMetadata("authorization", "Bearer " + options_.token);
    const grpc::Status status = attempt(context);
    if (!lost_at || (was_there && Clock::now() > start + 1s)) lost_at = Clock::now();
    const bool lost = status.error_code() == grpc::UNAVAILABLE || status.error_code() == grpc::CANCELLED;
    if (!lost || !reached_ || Clock::now() >= *lost_at + options_.reconnect) return check(status);
    // Waiting on the channel also lets it notice a new connection.
    if (channel_->WaitForConnected(std::chrono::system_clock::now() + 1s)) std::this_thread::sleep_for(50ms);
  }
}

void Client::Connection::check(const grpc::Status& status) const {
  switch (status.error_code()) {
    case grpc::OK: return;
    case grpc::INVALID_ARGUMENT:
    case grpc::FAILED_PRECONDITION: throw ClientError(Kind::bad_input, status.error_message());
    case grpc::NOT_FOUND: throw ClientError(Kind::not_found, status.error_message());
    case grpc::RESOURCE_EXHAUSTED:
    case grpc::PERMISSION_DENIED:
    case grpc::UNAUTHENTICATED: throw ClientError(Kind::unavailable, status.error_message());
    case grpc::CANCELLED:
    case grpc::UNAVAILABLE:
      throw ClientError(Kind::unavailable, "no daemon answers at " + address_ + " (" + status.error_message() +
                                               "). Start amrcd there, or check the address and --tls-ca.");
    default: throw ClientError(Kind::other, status.error_message());
  }
}

}  // namespace amrc
