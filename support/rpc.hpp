#pragma once

#include <memory>
#include <optional>
#include <string>

#include "amrc/v1/events.pb.h"

namespace grpc {
class ChannelInterface;
}

namespace amrc {

/// The size of the pieces in which files travel, well below gRPC's limit on a message.
inline constexpr std::size_t chunk_bytes = std::size_t{1} << 20U;

/// "unix:PATH" or "HOST:PORT" in the form that gRPC takes, which is a URI.
std::string grpc_target(const std::string& address);

/// Keeps gRPC running until the process ends. After a large transfer, shutting it down can block for ten seconds.
void start_grpc();

/// Whether traffic to an address stays on this machine.
bool is_local(const std::string& address);

/// With `authority` it uses TLS, and trusts those PEM certificates, or the system's if that is empty.
std::shared_ptr<grpc::ChannelInterface> open_channel(const std::string& address,
                                                     const std::optional<std::string>& authority = {});

/// "queued", "running" and so on.
std::string state_name(v1::JobState state);

bool has_ended(v1::JobState state);

}  // namespace amrc
