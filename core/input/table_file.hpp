#pragma once

#include <array>
#include <string>
#include <vector>

namespace amrc {

/// A column of a file, by its title or else by its number, which counts from 1.
struct TableColumn {
  std::string title{};
  std::size_t number = 0;
};

/// The rows of a CSV file as people and testing machines save it: split by commas, semicolons, tabs or spaces, with
/// decimal points or commas, and with or without a header block, titles, units, quotes, empty rows and # comments.
/// `columns` are the two to read, or none if the file has only two. There is at least one row. Throws an InputError
/// that gives `name` and the line, also where a number can be read in two ways.
std::vector<std::array<double, 2>> read_table(const std::string& bytes, const std::string& name,
                                              const std::vector<TableColumn>& columns = {});

}  // namespace amrc
