#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

#include "mesh/bounding_box.hpp"

namespace amrc {

/// Finds the items whose boxes come near a point, by a tree that halves them again and again along their longest side.
template <std::size_t Dim>
class BoxTree {
 public:
  BoxTree() = default;
  explicit BoxTree(const std::vector<BoundingBox<Dim>>& boxes) : items_(boxes.size()) {
    std::iota(items_.begin(), items_.end(), 0);
    if (!boxes.empty()) build(boxes, 1, items_);
  }

  /// Visits at least those items whose boxes are within `distance`.
  template <class Visit>
  void for_each_near(const Vector<Dim>& point, double distance, const Visit& visit) const {
    if (!items_.empty()) search(1, items_, point, distance, visit);
  }

 private:
  static constexpr std::size_t leaf_size = 4;

  void build(const std::vector<BoundingBox<Dim>>& boxes, std::size_t node, std::span<int> items) {
    if (node >= nodes_.size()) nodes_.resize(node + 1, BoundingBox<Dim>());
    for (const int item : items) {
      nodes_[node].include(boxes[item].low);
      nodes_[node].include(boxes[item].high);
    }
    if (items.size() <= leaf_size) return;
    const Vector<Dim> sides = nodes_[node].sides();
    const auto axis = std::ranges::max_element(sides) - sides.begin();
    std::ranges::nth_element(items, items.begin() + std::ssize(items) / 2, {},
                             [&](int item) { return boxes[item].low[axis] + boxes[item].high[axis]; });
    build(boxes, 2 * node, items.first(items.size() / 2));
    build(boxes, 2 * node + 1, items.subspan(items.size() / 2));
  }

  template <class Visit>
  void search(std::size_t node, std::span<const int> items, const Vector<Dim>& point, double distance,
              const Visit& visit) const {
    for (std::size_t i = 0; i < Dim; ++i)
      if (point[i] < nodes_[node].low[i] - distance || point[i] > nodes_[node].high[i] + distance) return;
    if (items.size() <= leaf_size) {
      for (const int item : items) visit(item);
      return;
    }
    search(2 * node, items.first(items.size() / 2), point, distance, visit);
    search(2 * node + 1, items.subspan(items.size() / 2), point, distance, visit);
  }

  std::vector<int> items_;
  std::vector<BoundingBox<Dim>> nodes_;  ///< from 1; the halves of node n are 2 n and 2 n + 1
};

}  // namespace amrc
