#pragma once

#include <filesystem>
#include <vector>

#include "input/case.hpp"

namespace amrc {

/// What must travel with a case; each goes by its last path component. Throws an InputError for a file that is missing.
std::vector<std::filesystem::path> named_files(const Case& spec);

}  // namespace amrc
