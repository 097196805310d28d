#pragma once

#include <filesystem>
#include <string>

namespace amrc {

/// A new folder that only we can enter, removed with all that it holds.
class ScratchFolder {
 public:
  /// Its name is `prefix` and six random letters.
  explicit ScratchFolder(const std::filesystem::path& prefix = std::filesystem::temp_directory_path() / "amrc-");
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder();

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

  /// Removes every one that exists, for a program that is about to end without unwinding.
  static void remove_all();

 private:
  std::filesystem::path path_;
};

/// 128 random bits, in hexadecimal.
std::string random_token();

}  // namespace amrc
