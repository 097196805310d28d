#include "mesh/dissection.hpp"

#include <algorithm>
#include <limits>
#include <span>
#include <utility>

namespace amrc {
namespace {

template <std::size_t Dim>
class Dissector {
 public:
  Dissector(const std::vector<Vector<Dim>>& points, const std::vector<Cell<Dim>>& cells)
      : cells_(cells), codes_(cells.size(), 0), seen_(points.size(), 0) {
    // Sorting cells by their lowest vertex makes a cut follow a row of vertices rather than zigzag between two.
    // The slight tilt orders the vertices of a row that lies along the cut.
    std::vector<Item> items(cells.size());
    for (std::size_t c = 0; c < cells.size(); ++c) {
      items[c].cell = static_cast<int>(c);
      items[c].lowest.fill(std::numeric_limits<double>::max());
      for (const int vertex : cells[c]) {
        double tilt = 0;
        for (std::size_t axis = 0; axis < Dim; ++axis) tilt += points[vertex][axis] * (1e-5 + 7e-6 * double(axis));
        for (std::size_t axis = 0; axis < Dim; ++axis)
          items[c].lowest[axis] = std::min(items[c].lowest[axis], points[vertex][axis] + tilt);
      }
    }
    split(items, 0, DissectionCode{1} << 63U);
  }

  std::vector<DissectionCode> codes() && { return std::move(codes_); }

 private:
  struct Item {
    Vector<Dim> lowest{};
    int cell = 0;
  };

  void split(std::span<Item> items, DissectionCode code, DissectionCode bit) {
    if (items.size() == 1) {
      codes_[items[0].cell] = code;
      return;
    }
    const std::size_t first = halve(items, best_axis(items));
    split(items.first(first), code, bit >> 1U);
    split(items.subspan(first), code | bit, bit >> 1U);
  }

  /// Returns the size of the lower part: 40 to 60 % of a large piece, so that the codes' 40 bits suffice.
  static std::size_t halve(std::span<Item> items, std::size_t axis) {
    const std::size_t half = items.size() / 2;
    const auto middle = items.begin() + static_cast<std::ptrdiff_t>(half);
    std::nth_element(items.begin(), middle, items.end(), [axis](const Item& a, const Item& b) {
      return std::pair(a.lowest[axis], a.cell) < std::pair(b.lowest[axis], b.cell);
    });
    const double cut = middle->lowest[axis];
    const auto below = std::partition(items.begin(), middle, [&](const Item& item) { return item.lowest[axis] < cut; });
    const auto untied = static_cast<std::size_t>(below - items.begin());
    return 5 * untied >= 2 * items.size() ? untied : half;
  }

  std::size_t best_axis(std::span<Item> items) {
    constexpr std::size_t worth_trying_all = 200;
    Vector<Dim> cost{};
    for (std::size_t axis = 0; axis < Dim; ++axis) {
      if (items.size() >= worth_trying_all) {
        cost[axis] = cut_size(items, halve(items, axis));
      } else {
        const auto [low, high] = std::ranges::minmax(items, {}, [axis](const Item& item) { return item.lowest[axis]; });
        cost[axis] = low.lowest[axis] - high.lowest[axis];
      }
    }
    return std::ranges::min_element(cost) - cost.begin();
  }

  int cut_size(std::span<const Item> items, std::size_t first) {
    ++visit_;
    for (const Item& item : items.first(first))
      for (const int vertex : cells_[item.cell]) seen_[vertex] = visit_;
    int shared = 0;
    for (const Item& item : items.subspan(first))
      for (const int vertex : cells_[item.cell]) shared += std::exchange(seen_[vertex], 0) == visit_ ? 1 : 0;
    return shared;
  }

  const std::vector<Cell<Dim>>& cells_;
  std::vector<DissectionCode> codes_;
  std::vector<int> seen_;
  int visit_ = 0;
};

}  // namespace

template <std::size_t Dim>
std::vector<DissectionCode> dissect(const std::vector<Vector<Dim>>& points, const std::vector<Cell<Dim>>& cells) {
  return Dissector<Dim>(points, cells).codes();
}

template std::vector<DissectionCode> dissect(const std::vector<Vector<2>>&, const std::vector<Cell<2>>&);
template std::vector<DissectionCode> dissect(const std::vector<Vector<3>>&, const std::vector<Cell<3>>&);

}  // namespace amrc
