#pragma once

#include <algorithm>
#include <numeric>
#include <span>
#include <vector>

namespace amrc {

/// A list of simplices that can tell which of them contain a given vertex, edge or face.
class Incidence {
 public:
  Incidence() = default;

  /// `vertices` holds `width` entries per simplex.
  Incidence(std::vector<int> vertices, std::size_t width, std::size_t vertex_count)
      : vertices_(std::move(vertices)), width_(width), offsets_(vertex_count + 1, 0), around_(vertices_.size()) {
    for (const int vertex : vertices_) ++offsets_[vertex + 1];
    std::partial_sum(offsets_.begin(), offsets_.end(), offsets_.begin());
    std::vector<int> next(offsets_);
    for (std::size_t i = 0; i < vertices_.size(); ++i) around_[next[vertices_[i]]++] = static_cast<int>(i / width);
  }

  /// The simplices at a vertex, ascending.
  [[nodiscard]] std::span<const int> around(int vertex) const {
    return std::span(around_).subspan(offsets_[vertex], offsets_[vertex + 1] - offsets_[vertex]);
  }

  [[nodiscard]] bool has(int simplex, std::span<const int> face) const {
    const auto own = std::span(vertices_).subspan(simplex * width_, width_);
    return std::ranges::all_of(face, [&](int vertex) { return std::ranges::find(own, vertex) != own.end(); });
  }

  /// The number of simplices that contain `face`.
  [[nodiscard]] int count(std::span<const int> face) const {
    return static_cast<int>(std::ranges::count_if(around(face[0]), [&](int simplex) { return has(simplex, face); }));
  }

 private:
  std::vector<int> vertices_;
  std::size_t width_ = 1;
  std::vector<int> offsets_;
  std::vector<int> around_;
};

}  // namespace amrc
