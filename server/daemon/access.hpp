#pragma once

#include <filesystem>
#include <map>
#include <mutex>
#include <string>

namespace amrc {

enum class Role { read, write, admin };

struct Caller {
  std::string name{};
  Role role = Role::admin;

  /// These throw a Refusal.
  void must_write() const;
  void must_own(const std::string& owner) const;
};

/// Tells who calls. The file has a line of name, role and hash for each token, and is read again when it changes.
class Access {
 public:
  /// Without a file, everyone is an administrator. Throws an InputError if it cannot be read.
  explicit Access(std::filesystem::path file);

  /// Takes the value of an "authorization" header. Throws a Refusal unless it holds a valid token.
  Caller identify(std::string_view header);

 private:
  std::filesystem::path file_;
  std::mutex mutex_;
  std::pair<std::filesystem::file_time_type, std::uintmax_t> version_;
  std::map<std::string, Caller> callers_;  ///< by hash
};

/// Returns the token. These two throw an InputError.
std::string add_token(const std::filesystem::path& file, const std::string& name, const std::string& role);
void remove_token(const std::filesystem::path& file, const std::string& name);

}  // namespace amrc
