#include "server/daemon/access.hpp"

#include <sys/stat.h>

#include <sstream>

#include "server/daemon/refusal.hpp"
#include "support/digest.hpp"
#include "support/scratch.hpp"

namespace amrc {
namespace {

constexpr std::array<std::string_view, 3> role_names = {"read", "write", "admin"};
using Callers = std::map<std::string, Caller>;

Callers read_tokens(const std::filesystem::path& file) {
  Callers callers;
  std::istringstream lines(read_file(file));
  int number = 0;
  for (std::string line; std::getline(lines, line);) {
    ++number;
    std::string name;
    std::string role;
    std::string hash;
    std::istringstream(line) >> name >> role >> hash;
    if (name.empty()) continue;
    const auto* known = std::ranges::find(role_names, role);
    if (known == role_names.end() || hash.size() != 64)
      throw InputError({{.file = file, .line = number},
                        "this is not a name, a role and a hash",
                        "Remove the line, and use amrcd token add"});
    callers[hash] = {name, static_cast<Role>(known - role_names.begin())};
  }
  return callers;
}

void write_tokens(const std::filesystem::path& file, const Callers& callers) {
  std::string text;
  for (const auto& [hash, caller] : callers)
    text += fmt::format("{} {} {}\n", caller.name, role_names.at(static_cast<std::size_t>(caller.role)), hash);
  umask(077);
  write_file(file, text);
}

}  // namespace

void Caller::must_write() const {
  if (role == Role::read) throw Refusal(grpc::PERMISSION_DENIED, fmt::format("the token \"{}\" may only read", name));
}

void Caller::must_own(const std::string& owner) const {
  if (role != Role::admin && owner != name)
    throw Refusal(grpc::PERMISSION_DENIED,
                  fmt::format("this job is not \"{}\"'s; only its owner or an administrator may change it", name));
}

Access::Access(std::filesystem::path file) : file_(std::move(file)) {
  if (!file_.empty()) callers_ = read_tokens(file_);
}

Caller Access::identify(std::string_view header) {
  if (file_.empty()) return {};
  const std::lock_guard lock(mutex_);
  std::error_code missing;
  if (const std::pair now(std::filesystem::last_write_time(file_, missing), std::filesystem::file_size(file_, missing));
      now != version_) {
    version_ = now;
    callers_.clear();
    try {
      callers_ = read_tokens(file_);
    } catch (const InputError& error) {
      spdlog::error("no token is valid until this is mended: {}", error.what());
    }
  }
  constexpr std::string_view scheme = "bearer ";
  if (!lower_case(header).starts_with(scheme))
    throw Refusal(grpc::UNAUTHENTICATED, "the daemon wants a token. Give it in AMRC_TOKEN or --token.");
  const auto caller = callers_.find(digest(trim(header.substr(scheme.size()))));
  if (caller == callers_.end())
    throw Refusal(grpc::UNAUTHENTICATED, "the token is not valid. Ask the daemon's administrator for one.");
  return caller->second;
}

std::string add_token(const std::filesystem::path& file, const std::string& name, const std::string& role) {
  const auto is_plain = [](unsigned char letter) {
    return std::isalnum(letter) != 0 || std::string_view("._-@").find(static_cast<char>(letter)) != std::string::npos;
  };
  if (name.empty() || !std::ranges::all_of(name, is_plain))
    throw InputError({{.key = name}, "this cannot name a token", "Use letters, digits and . _ - @"});
  Callers callers = std::filesystem::exists(file) ? read_tokens(file) : Callers();
  if (std::ranges::any_of(callers, [&](const auto& entry) { return entry.second.name == name; }))
    throw InputError({{.file = file, .key = name},
                      "there is a token of this name",
                      "Remove it first; its jobs pass to the new one"});
  std::string token = "amrc_" + random_token() + random_token();
  callers[digest(token)] = {name, static_cast<Role>(std::ranges::find(role_names, role) - role_names.begin())};
  write_tokens(file, callers);
  return token;
}

void remove_token(const std::filesystem::path& file, const std::string& name) {
  Callers callers = read_tokens(file);
  if (std::erase_if(callers, [&](const auto& entry) { return entry.second.name == name; }) == 0)
    throw InputError(
        {{.file = file, .key = name}, "there is no token of this name", "Each line of the file starts with one"});
  write_tokens(file, callers);
}

}  // namespace amrc
