#include "output/surface.hpp"

#include <algorithm>
#include <set>

#include "mesh/simplex.hpp"

namespace amrc {

Surface::Surface(const Frame& frame) : corners(frame.boundary), outer_triangles(frame.boundary.size() / 3) {
  constexpr double cracked_below = 0.1;
  std::set<std::array<int, 3>> skin;
  for (std::size_t first = 0; first < frame.cells.size(); first += 4) {
    Cell<3> cell{};
    std::copy_n(&frame.cells[first], 4, cell.begin());
    if (std::ranges::max(at_nodes(frame.phase_field(), cell)) > cracked_below) continue;
    std::ranges::sort(cell);
    for (std::size_t opposite = 0; opposite < 4; ++opposite)
      if (const auto [facet, is_new] = skin.insert(facet_of(cell, opposite)); !is_new) skin.erase(facet);
  }
  for (const std::array<int, 3>& triangle : skin) corners.insert(corners.end(), triangle.begin(), triangle.end());
  nodes = corners;
  std::ranges::sort(nodes);
  nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());
  for (int& corner : corners) corner = static_cast<int>(std::ranges::lower_bound(nodes, corner) - nodes.begin());
}

}  // namespace amrc
