#pragma once

#include <array>
#include <string>
#include <vector>

namespace amrc {

/// The rows of a two-column CSV file as people save it: split by commas, semicolons, tabs or spaces, with decimal
/// points or commas, and with or without titles, quotes, empty rows and # comments. There is at least one row. Throws
/// an InputError that gives `name` and the line, also where a number can be read in two ways.
std::vector<std::array<double, 2>> read_table(const std::string& bytes, const std::string& name);

}  // namespace amrc
