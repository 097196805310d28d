#pragma once

#include <functional>

#include "readers/abaqus_scope.hpp"

namespace amrc {

/// The ascending labels in a set.
using SetLabels = std::function<std::vector<std::int64_t>(std::string_view set)>;

/// Carries out *Ngen, *Nfill, *Elgen or *Elcopy, and returns the labels for the keyword's set. Throws an InputError.
std::vector<std::int64_t> generate_in(AbaqusScope& scope, const Deck::Keyword& keyword, const SetLabels& labels_in);

}  // namespace amrc
