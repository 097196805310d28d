#pragma once

#include <array>
#include <vector>

namespace amrc {

/// How the nodes of a refined mesh came about. Each generation follows the earlier ones in the mesh's numbering, and
/// all ranks have as many generations. A mesh that was stored or collected has none.
struct Ancestry {
  static constexpr int none = -1;
  using Sources = std::array<int, 3>;  ///< the two or three earlier nodes in whose middle a node lies

  std::vector<int> firsts{};       ///< per generation: its first node
  std::vector<Sources> sources{};  ///< per node of all generations

  [[nodiscard]] const Sources& sources_of(int node) const { return sources[node - firsts.front()]; }
};

}  // namespace amrc
