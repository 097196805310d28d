#pragma once

#include <string>

namespace amrc::mesher {

/// The unit of length that the text of a STEP or IGES file declares, in lower case. Empty if it is the millimetre, to
/// which OpenCASCADE converts all others, or if none is found.
std::string foreign_unit(const std::string& text);

}  // namespace amrc::mesher
