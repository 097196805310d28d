#pragma once

#include <unistd.h>

#include <filesystem>

#include "input/error.hpp"

namespace amrc::cli {

/// The result folder, made before the run so that a bad one is known at once, and taken back if it stays empty.
class OutFolder {
 public:
  explicit OutFolder(std::filesystem::path path) : path_(std::move(path)) {
    std::error_code error;
    is_new_ = std::filesystem::create_directories(path_, error);
    if (error || access(path_.c_str(), W_OK) != 0)
      throw InputError(
          {{.key = "--out " + path_.string()}, "this is not a folder that can be written", "Choose another"});
  }
  OutFolder(const OutFolder&) = delete;
  OutFolder& operator=(const OutFolder&) = delete;
  ~OutFolder() {
    if (std::error_code not_empty; is_new_) std::filesystem::remove(path_, not_empty);
  }

 private:
  std::filesystem::path path_;
  bool is_new_ = false;
};

}  // namespace amrc::cli
