#pragma once

#include <algorithm>
#include <limits>
#include <span>

#include "model/tensor.hpp"

namespace amrc {

template <std::size_t Dim>
struct BoundingBox {
  explicit BoundingBox(std::span<const Vector<Dim>> points = {}) {
    low.fill(std::numeric_limits<double>::infinity());
    high = -1.0 * low;
    for (const Vector<Dim>& point : points) include(point);
  }

  void include(const Vector<Dim>& point) {
    for (std::size_t i = 0; i < Dim; ++i) {
      low[i] = std::min(low[i], point[i]);
      high[i] = std::max(high[i], point[i]);
    }
  }

  [[nodiscard]] Vector<Dim> sides() const { return high - low; }

  /// Whether they touch, up to rounding.
  [[nodiscard]] bool meets(const BoundingBox& other) const {
    for (std::size_t i = 0; i < Dim; ++i)
      if (std::max(low[i] - other.high[i], other.low[i] - high[i]) > 1e-6 * (high[i] - low[i])) return false;
    return true;
  }

  Vector<Dim> low{};
  Vector<Dim> high{};
};

}  // namespace amrc
