#pragma once

#include <string>

namespace amrc {

/// Text from a user or a daemon, with a space for each character that would control a terminal. Line ends stay.
std::string printable(std::string text);

/// The same without line ends, for a name that must not pass for a further row of a table or a log.
std::string one_line(std::string text);

}  // namespace amrc
