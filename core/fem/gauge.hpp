#pragma once

#include <utility>
#include <vector>

#include "fem/body.hpp"

namespace amrc {

/// A gauge on one mesh. Its reading is the sum, over all ranks, of the weights times their unknowns of u.
struct GaugeWeights {
  std::vector<int> cells{};  ///< that hold its points
  std::vector<std::pair<std::size_t, double>> weights{};
};

/// The body may be a patch that has those cells.
template <std::size_t Dim>
GaugeWeights gauge_weights(const Body<Dim>& body, const Probe<Dim>& gauge);

}  // namespace amrc
