#pragma once

#include <set>
#include <string>
#include <string_view>

#include "input/expression.hpp"

namespace amrc {

/// The operator that `parser_text` puts between a condition and its "?", with 0 as its other operand.
constexpr const char* condition_check = "#";

/// The names in an expression. A parameter may have the name of a function.
struct Names {
  std::set<std::string> called;  ///< functions and tables
  std::set<std::string> values;  ///< variables and parameters
};

Names names_in(std::string_view text);

/// An expression as muparser takes it. Throws an InputError for what would not mean what it looks like.
std::string parser_text(const Formula& formula);

InputError formula_error(const Formula& formula, const std::string& problem, const std::string& remedy);

}  // namespace amrc
