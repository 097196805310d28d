#pragma once

#include <filesystem>
#include <fstream>
#include <set>
#include <string>

#include "amrc/v1/jobs.pb.h"

namespace amrc {

/// Puts fetched chunks together in a folder. A file replaces an older one only once it is whole.
class Download {
 public:
  explicit Download(std::filesystem::path folder);

  void add(const v1::FileChunk& chunk);

  /// Also removes an earlier run's results, which would otherwise pass for this one's.
  void finish();

 private:
  void close_file();
  [[nodiscard]] std::filesystem::path partial_path() const { return folder_ / (name_ + ".part"); }

  std::filesystem::path folder_;
  std::string name_;
  std::ofstream file_;
  std::set<std::string> received_;
};

}  // namespace amrc
