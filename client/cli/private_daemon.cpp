#include "client/cli/private_daemon.hpp"

#include <fmt/format.h>

#include "input/text.hpp"

namespace amrc::cli {

PrivateDaemon::PrivateDaemon(const std::filesystem::path& out, int cores)
    : data_(data_in(out)),
      keep_(std::filesystem::exists(data_)),
      address_("unix:" + (sockets_.path() / "socket").string()),
      process_(std::make_unique<Process>(Command{
          {sibling_program("amrcd"), "--data", data_, "--listen", address_, "--cores", std::to_string(cores)}})) {
  constexpr std::string_view ready = "listening on";
  if (const std::string said = process_->read(std::chrono::minutes(1), ready); said.find(ready) == std::string::npos)
    throw ClientError(ClientError::Kind::unavailable, fmt::format("the daemon did not start: {}", trim(said)));
}

PrivateDaemon::~PrivateDaemon() {
  process_.reset();
  if (std::error_code ignored; !keep_) std::filesystem::remove_all(data_, ignored);
}

}  // namespace amrc::cli
