#include "linear/node_graph.hpp"

#include <numeric>

namespace amrc {

NodeGraph::NodeGraph(std::span<const int> cells, std::size_t width, std::size_t node_count, Part part)
    : places(cells.size() * width) {
  std::vector<int> ends(node_count + 1, 0);
  for (const int node : cells) ++ends[node + 1];
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  struct Corner {
    int index;  ///< in `cells`
    int first;  ///< that of its cell's first corner
  };
  std::vector<Corner> corners(cells.size());  // by node
  for (std::size_t first = 0; first < cells.size(); first += width)
    for (std::size_t index = first; index < first + width; ++index)
      corners[ends[cells[index]]++] = {static_cast<int>(index), static_cast<int>(first)};

  std::vector<int> last_place(node_count, -1);
  for (int row = 0, next = 0; row < static_cast<int>(node_count); ++row) {
    const int start = last_place[row] = starts.back();
    const int last_column = part == Part::all ? static_cast<int>(node_count) : row;
    columns.push_back(row);
    for (; next < ends[row]; ++next) {
      int* place = &places[corners[next].index * width];
      for (const int column : cells.subspan(corners[next].first, width)) {
        if (last_place[column] < start && column <= last_column) {
          last_place[column] = static_cast<int>(columns.size());
          columns.push_back(column);
        }
        *place++ = column <= last_column ? last_place[column] : -1;
      }
    }
    starts.push_back(static_cast<int>(columns.size()));
  }
}

}  // namespace amrc
