#pragma once

#include <optional>
#include <vector>

namespace amrc {

template <std::size_t Dim>
struct State;

/// When and where a crack first grew, beyond what the case gives as broken.
struct CrackOnset {
  double time = 0;  ///< at the end of that step
  std::vector<double> point{};
};

/// Nothing if no crack has grown yet, or if the run went on from a checkpoint that did not record it.
template <std::size_t Dim>
std::optional<CrackOnset> onset_in(const State<Dim>& state);

}  // namespace amrc
