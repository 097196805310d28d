#pragma once

#include "problem/problem.hpp"

namespace amrc {

/// The columns of history.csv that depend on the case.
template <std::size_t Dim>
std::vector<std::string> measure_names(const Problem<Dim>& problem);

/// What a probe records, field by field.
std::vector<std::vector<std::string>> probed_names(const ModelSpec& model, std::size_t dimension);

/// What must stay as it is for one problem to go on from the state of another: a description of each part, by a name
/// that a message can use.
using Layout = std::map<std::string, std::string>;

template <std::size_t Dim>
Layout layout_of(const Problem<Dim>& problem);

}  // namespace amrc
