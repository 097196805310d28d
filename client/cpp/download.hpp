#pragma once

#include <filesystem>
#include <fstream>
#include <set>
#include <string>

#include "amrc/v1/jobs.pb.h"

namespace amrc {

/// Puts fetched chunks together in a folder. They replace older files only once all have arrived.
class Download {
 public:
  explicit Download(std::filesystem::path folder);
  Download(const Download&) = delete;
  Download& operator=(const Download&) = delete;
  ~Download() { discard(); }

  void add(const v1::FileChunk& chunk);

  /// Also removes an earlier run's results, which would otherwise pass for this one's. Returns false, and
  /// changes nothing, if only the earlier run has a history.
  bool finish();

  /// Forgets what has arrived.
  void discard();

 private:
  void close_file();
  [[nodiscard]] std::filesystem::path partial_path(const std::string& name) const { return folder_ / (name + ".part"); }

  std::filesystem::path folder_;
  std::string name_;
  std::ofstream file_;
  std::set<std::string> received_;
};

}  // namespace amrc
