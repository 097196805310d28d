#pragma once

#include <stdexcept>
#include <string>
#include <vector>

#include "input/document.hpp"

namespace amrc {

/// The mistakes that amrc-inspect found, as it printed them.
class Rejected : public std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// Runs amrc-inspect, with limits on time and memory, and returns its report. Meshes are read and made only there and
/// in the worker, so a hostile or huge one cannot take the caller down.
Json inspect(const std::vector<std::string>& arguments);

}  // namespace amrc
