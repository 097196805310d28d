#pragma once

#include <vector>
#include "mesh/base_mesh.hpp"
#include "mesh/node_key.hpp"

namespace amrc {

/// Where the surface of a base mesh turns inwards: vertices in 2D, and edges in 3D.
template <std::size_t Dim>
class Notches {
 public:
  Notches() = default;
  explicit Notches(const BaseMesh<Dim>& base);

  /// Whether a node lies on such a corner, where the stress has a peak.
  [[nodiscard]] bool is_on_corner(const NodeKey<Dim>& key) const {
    return !concave_.empty() && std::ranges::all_of(key.support(), [&](int vertex) { return concave_[vertex] != 0; });
  }

  /// The tips of the sharp notches, which are slits and narrow wedges. In 3D, points at most `spacing` apart along
  /// them.
  [[nodiscard]] std::vector<Vector<Dim>> sharp_tips(const BaseMesh<Dim>& base, double spacing) const;

  /// Whether a node lies on one of those tips.
  [[nodiscard]] bool is_on_sharp_tip(const NodeKey<Dim>& key) const {
    return is_on_corner(key) &&
           std::ranges::any_of(sharp_, [&](const Ridge& tip) { return std::ranges::includes(tip, key.support()); });
  }

  /// Whether `holds` is true of a base vertex on one of them.
  [[nodiscard]] bool has_sharp_tip(const auto& holds) const {
    return std::ranges::any_of(sharp_, [&](const Ridge& tip) { return std::ranges::any_of(tip, holds); });
  }

 private:
  using Ridge = std::array<int, Dim - 1>;  ///< ascending

  std::vector<std::uint8_t> concave_;  ///< per base vertex
  std::vector<Ridge> sharp_;
};

}  // namespace amrc
