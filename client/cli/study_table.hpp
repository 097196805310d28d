#pragma once

#include "client/cli/study_file.hpp"

namespace amrc::cli {

/// What is known of one job of a study.
struct StudyRow {
  std::filesystem::path folder{};
  std::string state{};
  std::string error{};
};

/// The rows of study.csv, with the figures from each job's folder. What is not known is null.
Json study_table(const Study& study, const std::vector<StudyRow>& rows);

std::string to_csv(const Json& table);

}  // namespace amrc::cli
