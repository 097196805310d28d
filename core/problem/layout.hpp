#pragma once

#include "problem/problem.hpp"

namespace amrc {

/// What must stay as it is for one problem to go on from the state of another: a description of each part, by a name
/// that a message can use.
using Layout = std::map<std::string, std::string>;

/// The part that says what the history measures. A checkpoint has the columns themselves, so this serves forks alone.
inline constexpr const char* columns_part = "the columns of history.csv";

template <std::size_t Dim>
Layout layout_of(const Problem<Dim>& problem);

}  // namespace amrc
