#include "server/handover.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <fstream>

#include "input/document.hpp"
#include "input/text.hpp"

namespace amrc {
namespace {
constexpr std::size_t verdict_bytes = 4096;
}

std::optional<Ticket> Ticket::read(const JobFolder& folder) {
  std::ifstream file(folder.ticket());
  const Json stored = Json::parse(file, nullptr, false);
  if (!stored.is_object()) return std::nullopt;
  Ticket ticket{.address = stored.value("address", ""), .secret_digest = stored.value("secret_digest", "")};
  if (stored.contains("authority")) ticket.authority = stored.at("authority").get<std::string>();
  return ticket;
}

void Ticket::write(const JobFolder& folder) const {
  Json stored = {{"address", address}, {"secret_digest", secret_digest}};
  if (authority) stored["authority"] = *authority;
  write_file(folder.ticket(), stored.dump(2));
}

void Verdict::prepare(const JobFolder& folder) { write_file(folder.outcome(), std::string(verdict_bytes, '\n')); }

Verdict Verdict::read(const JobFolder& folder) {
  std::ifstream file(folder.outcome());
  const std::string text(std::istreambuf_iterator<char>(file), {});
  return text.empty() ? Verdict{}
                      : Verdict{static_cast<Kind>(text[0]), std::string(trim(std::string_view(text).substr(1)))};
}

void Verdict::write(const JobFolder& folder) const {
  std::string text = static_cast<char>(kind) + reason;
  text.resize(verdict_bytes, '\n');
  std::fstream(folder.outcome()) << text;
}

void occupy(const JobFolder& folder) {
  flock(open(folder.lock().c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0600), LOCK_SH);
}

bool is_occupied(const JobFolder& folder) {
  const int file = open(folder.lock().c_str(), O_RDWR | O_CLOEXEC);
  if (file < 0) return false;
  const bool occupied = flock(file, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
  flock(file, LOCK_UN);  // a child between fork and exec may hold a copy of the descriptor
  close(file);
  return occupied;
}

std::string explain(const std::exception& error) {
  if (dynamic_cast<const std::bad_alloc*>(&error) != nullptr)
    return "out of memory; use a coarser mesh or a larger machine";
  const auto* failure = dynamic_cast<const std::system_error*>(&error);
  const int code = failure == nullptr ? 0 : failure->code().value();
  if (code != ENOSPC && code != EDQUOT && code != EFBIG) return error.what();
  return fmt::format("the disk is full ({}). Free some space, and then resume the job", error.what());
}

}  // namespace amrc
