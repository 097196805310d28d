#pragma once

#include <grpcpp/support/status.h>
#include <spdlog/spdlog.h>

#include <stdexcept>

#include "input/error.hpp"
#include "input/text.hpp"
#include "support/inspection.hpp"

namespace amrc {

/// A request that cannot be granted, with its gRPC status.
class Refusal : public std::runtime_error {
 public:
  Refusal(grpc::StatusCode code, const std::string& message) : std::runtime_error(message), code_(code) {}
  [[nodiscard]] grpc::StatusCode code() const { return code_; }

 private:
  grpc::StatusCode code_;
};

/// Runs a handler. This is the one place where exceptions become statuses.
template <class Handler>
grpc::Status answer(const Handler& handler) {
  // A status travels in a header, percent-encoded, and clients take 8 KiB of those by default.
  const auto status = [](grpc::StatusCode code, const std::exception& error) {
    constexpr std::size_t longest = 2400;
    const std::string message = error.what();
    return grpc::Status(code, valid_utf8(message.substr(0, longest)) + (message.size() > longest ? " ..." : ""));
  };
  try {
    handler();
    return grpc::Status::OK;
  } catch (const Refusal& error) {
    return status(error.code(), error);
  } catch (const InputError& error) {
    return status(grpc::INVALID_ARGUMENT, error);
  } catch (const Rejected& error) {
    return status(grpc::INVALID_ARGUMENT, error);
  } catch (const std::system_error& error) {
    spdlog::error("{}", error.what());
    return status(error.code() == std::errc::no_space_on_device ? grpc::RESOURCE_EXHAUSTED : grpc::INTERNAL, error);
  } catch (const std::exception& error) {
    spdlog::error("{}", error.what());
    return status(grpc::INTERNAL, error);
  }
}

}  // namespace amrc
