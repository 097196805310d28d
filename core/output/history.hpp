#pragma once

#include <filesystem>
#include <fstream>
#include <string>
#include <vector>

#include "stepping/simulation.hpp"

namespace amrc {

/// Writes history.csv. Each row reaches the file at once, so a crash loses no finished step.
class History {
 public:
  /// Keeps that many bytes of an earlier file. With none, it starts a new one.
  History(std::filesystem::path path, const std::vector<std::string>& measure_names, std::uintmax_t kept_bytes);

  void add(const StepRecord& record);

 private:
  void write_line(const std::string& line);

  std::filesystem::path path_;
  std::ofstream file_;
};

}  // namespace amrc
