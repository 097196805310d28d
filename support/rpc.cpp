#include "support/rpc.hpp"

#include <arpa/inet.h>
#include <fmt/format.h>
#include <grpc/grpc.h>
#include <grpcpp/create_channel.h>

#include <filesystem>

#include "input/text.hpp"

namespace amrc {

std::string grpc_target(const std::string& address) {
  constexpr std::string_view scheme = "unix:";
  if (!address.starts_with(scheme) || address == scheme) return address;
  std::string target(scheme);
  for (const unsigned char letter :
       std::filesystem::absolute(address.substr(scheme.size())).lexically_normal().string())
    target += std::isalnum(letter) != 0 || letter == '/' || letter == '.' ? std::string(1, static_cast<char>(letter))
                                                                          : fmt::format("%{:02X}", letter);
  return target;
}

void start_grpc() { grpc_init(); }

bool is_local(const std::string& address) {
  const std::string host = address.substr(0, address.rfind(':'));
  if (in_addr number{}; inet_pton(AF_INET, host.c_str(), &number) == 1)
    return ntohl(number.s_addr) >> 24U == IN_LOOPBACKNET;
  return address.starts_with("unix:") || host == "[::1]" || host == "localhost";
}

std::shared_ptr<grpc::ChannelInterface> open_channel(const std::string& address,
                                                     const std::optional<std::string>& authority) {
  start_grpc();
  grpc::ChannelArguments arguments;
  arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  arguments.SetInt(GRPC_ARG_MAX_METADATA_SIZE, static_cast<int>(chunk_bytes));  // a status may list many mistakes
  // A daemon that has restarted is found within a second, and one that has vanished is noticed within two minutes.
  arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);
  arguments.SetInt(GRPC_ARG_INITIAL_RECONNECT_BACKOFF_MS, 100);
  arguments.SetInt(GRPC_ARG_MAX_RECONNECT_BACKOFF_MS, 1000);
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIME_MS, 60'000);
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIMEOUT_MS, 60'000);
  arguments.SetInt(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
  const auto credentials = authority ? grpc::SslCredentials({*authority, "", ""}) : grpc::InsecureChannelCredentials();
  return grpc::CreateCustomChannel(grpc_target(address), credentials, arguments);
}

std::string state_name(v1::JobState state) {
  if (!v1::JobState_IsValid(state)) return "unknown";
  return lower_case(v1::JobState_Name(state).substr(std::string_view("JOB_STATE_").size()));
}

bool has_ended(v1::JobState state) {
  return state == v1::JOB_STATE_SUCCEEDED || state == v1::JOB_STATE_FAILED || state == v1::JOB_STATE_CANCELLED;
}

}  // namespace amrc
