#pragma once

#include <filesystem>
#include <vector>

#include "input/case_source.hpp"

namespace amrc {

/// What must travel with a case. Throws an InputError for a mistake in the case, or a file that is missing.
class Uploads {
 public:
  explicit Uploads(const CaseSource& source);

  /// Each goes by its last path component. They exist for as long as this object does.
  [[nodiscard]] const std::vector<std::filesystem::path>& files() const { return files_; }

 private:
  std::vector<std::filesystem::path> files_;
};

}  // namespace amrc
