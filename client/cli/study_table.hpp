#pragma once

#include "client/cli/study_file.hpp"

namespace amrc::cli {

/// What is known of one job of a study.
struct StudyRow {
  std::filesystem::path folder{};
  std::string state{};
  std::string error{};
  bool has_results = false;  ///< whether those in its folder are its own
};

/// A row of study.csv, with the figures from the job's folder. What is not known is null.
Json table_row(const Study& study, std::size_t job, const StudyRow& known);

std::string to_csv(const Json& table);

}  // namespace amrc::cli
