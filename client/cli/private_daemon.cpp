#include "client/cli/private_daemon.hpp"

#include <fmt/format.h>

#include <regex>
#include <thread>

#include "input/text.hpp"

namespace amrc::cli {

PrivateDaemon::PrivateDaemon(const std::filesystem::path& out, int cores, bool with_dashboard)
    : data_(data_in(out)),
      keep_(std::filesystem::exists(data_)),
      address_("unix:" + (sockets_.path() / "socket").string()) {
  using namespace std::chrono_literals;
  const std::string program = server_program("amrcd");
  std::vector<std::string> command = {program, "--data", data_, "--listen", address_, "--cores", std::to_string(cores)};
  if (with_dashboard) {
    const std::string tokens = sockets_.path() / "tokens";
    token_ = trim(Process({{program, "--tokens", tokens, "token", "add", "you", "--role", "admin"}}).read(1min));
    command.insert(command.end(), {"--tokens", tokens, "--http", "127.0.0.1:0"});
  }
  constexpr std::string_view ready = "listening on";
  std::string said;
  // The daemon of a command that was just killed may still be taking its checkpoints.
  for (int attempt = 0; attempt == 0 || (attempt < 50 && said.find("another daemon") != std::string::npos); ++attempt) {
    if (attempt > 0) std::this_thread::sleep_for(200ms);
    process_ = std::make_unique<Process>(Command{command});
    said = process_->read(1min, ready);
  }
  if (said.find(ready) == std::string::npos)
    throw ClientError(ClientError::Kind::unavailable, fmt::format("the daemon did not start: {}", trim(said)));
  if (std::smatch found; std::regex_search(said, found, std::regex("serves HTTP on (\\S+)")))
    dashboard_ = fmt::format("http://{}/#token={}", found.str(1), token_);
}

PrivateDaemon::~PrivateDaemon() {
  process_.reset();
  if (std::error_code ignored; !keep_) std::filesystem::remove_all(data_, ignored);
}

}  // namespace amrc::cli
