#pragma once

#include <filesystem>

#include "input/document.hpp"

namespace amrc::cli {

/// The summary in a folder of results, or an empty object if it has none.
Json read_summary(const std::filesystem::path& folder);

/// Says what happened in a run: its peak, where a crack started, how far it ran, and the stress intensity factors.
void print_findings(const Json& summary);

}  // namespace amrc::cli
