#include "mesh/revised_dissection.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

#include "mesh/bounding_box.hpp"

namespace amrc {
namespace {

constexpr int smallest_revised = 500;  // cells; a smaller piece is soon factored by any cuts
constexpr double longest_cut = 1.5;    // nodes over the root of the cells; a uniform square has 0.7

constexpr std::size_t smallest_cut = 16;  // cells

/// The multiple of the largest power of two that lies in an interval, less a little for the rounding of the nodes.
double roundest(double low, double high) {
  double step = std::ldexp(2, std::ilogb(high - low));
  while (std::ceil(low / step) * step > high) step /= 2;
  return (std::ceil(low / step) - 1e-7) * step;
}

class Reviser {
 public:
  Reviser(const Mesh<2>& mesh, RevisedDissection& result) : mesh_(mesh), result_(result) {
    const auto count = static_cast<int>(mesh.cells.size());
    std::vector<Holders> nodes(mesh.points.size(), {count, 0});
    for (int cell = 0; cell < count; ++cell)
      for (const int node : mesh.cells[cell]) nodes[node] = {std::min(nodes[node].first, cell), cell};
    revise(0, count, nodes);
  }

 private:
  /// The first and the last of a node's cells.
  struct Holders {
    int first = 0;
    int last = 0;
  };

  struct Item {
    BoundingBox<2> box;
    int cell = 0;
  };

  struct Cut {
    std::size_t axis = 0;
    double at = 0;
    double cost = std::numeric_limits<double>::infinity();
  };

  /// Looks at the cut of the cells from `first` up to `end`, which alone hold `nodes`.
  void revise(int first, int end, std::span<Holders> nodes) {
    if (end - first < smallest_revised) return;
    const std::span<const DissectionCode> codes = std::span(mesh_.codes).subspan(first, end - first);
    const DissectionCode bit = std::bit_floor(codes.front() ^ codes.back());
    const auto is_lower = [&](DissectionCode code) { return (code & bit) == 0; };
    const int middle = first + static_cast<int>(std::ranges::partition_point(codes, is_lower) - codes.begin());
    const auto rest = std::ranges::partition(nodes, [&](const Holders& node) { return node.last < middle; });
    const auto on_cut = std::ranges::partition(rest, [&](const Holders& node) { return node.first >= middle; });
    if (static_cast<double>(on_cut.size()) > longest_cut * std::sqrt(end - first)) return cut_anew(first, end, bit);
    revise(first, middle, {nodes.begin(), rest.begin()});
    revise(middle, end, {rest.begin(), on_cut.begin()});
  }

  /// The new codes keep what lies above `bit`.
  void cut_anew(int first, int end, DissectionCode bit) {
    std::vector<Item> items;
    items.reserve(end - first);
    for (int cell = first; cell < end; ++cell) items.push_back({BoundingBox<2>(mesh_.corners(cell)), cell});
    split(items, mesh_.codes[first] & ~(bit | (bit - 1)), bit);
    if (result_.order.empty()) {
      result_.order.resize(mesh_.cells.size());
      std::iota(result_.order.begin(), result_.order.end(), 0);
    }
    std::ranges::transform(items, result_.order.begin() + first, &Item::cell);
  }

  void split(std::span<Item> items, DissectionCode code, DissectionCode bit) {
    const Cut cut = items.size() > smallest_cut && bit != 0 ? best_cut(items) : Cut();
    if (std::isinf(cut.cost)) {
      std::ranges::sort(items, {}, &Item::cell);
      for (const Item& item : items) result_.codes[item.cell] = code;
      return;
    }
    const auto upper = std::ranges::partition(items, [&](const Item& item) { return item.box.low[cut.axis] < cut.at; });
    split({items.begin(), upper.begin()}, code, bit >> 1U);
    split(upper, code | bit, bit >> 1U);
  }

  /// Each axis offers a cut through the middle third. The one wins that meets fewer cells for what it divides.
  static Cut best_cut(std::span<const Item> items) {
    BoundingBox<2> lows;
    for (const Item& item : items) lows.include(item.box.low);
    Cut best;
    for (std::size_t axis = 0; axis < 2; ++axis) {
      const double third = lows.sides()[axis] / 3;
      if (!(third > 0)) continue;
      const double at = roundest(lows.low[axis] + third, lows.high[axis] - third);
      int below = 0;
      int wholly_below = 0;
      for (const Item& item : items) {
        below += item.box.low[axis] < at ? 1 : 0;
        wholly_below += item.box.high[axis] < at ? 1 : 0;
      }
      const double divided = below * static_cast<double>(std::ssize(items) - below);
      const double cost = (below - wholly_below + 1) / std::sqrt(divided);
      if (cost < best.cost) best = {axis, at, cost};
    }
    return best;
  }

  const Mesh<2>& mesh_;
  RevisedDissection& result_;
};

}  // namespace

/// Only small solids are factored, so their cuts stay.
template <std::size_t Dim>
RevisedDissection::RevisedDissection(const Mesh<Dim>& mesh) : codes(mesh.codes) {
  if constexpr (Dim == 2) Reviser(mesh, *this);
}

template RevisedDissection::RevisedDissection(const Mesh<2>&);
template RevisedDissection::RevisedDissection(const Mesh<3>&);

}  // namespace amrc
