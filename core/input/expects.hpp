#pragma once

#include <source_location>
#include <stdexcept>
#include <string>

namespace amrc {

/// Checks a precondition, in every kind of build. A failure is a bug of ours, and never the user's mistake. Keep it out
/// of loops over cells.
inline void expects(bool holds, const std::source_location place = std::source_location::current()) {
  if (!holds)
    throw std::logic_error(std::string("a precondition fails at ") + place.file_name() + ':' +
                           std::to_string(place.line()) + ". This is a bug in AMRC; please report it with the case");
}

}  // namespace amrc
