#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <limits>
#include <span>

namespace amrc {

/// Stirs `value` into a hash (the finaliser of SplitMix64).
constexpr std::uint64_t mix(std::uint64_t hash, std::uint64_t value) {
  std::uint64_t bits = hash * 0x9e3779b97f4a7c15U + value + 0x632be59bd9b4e019U;
  bits = (bits ^ (bits >> 30U)) * 0xbf58476d1ce4e5b9U;
  bits = (bits ^ (bits >> 27U)) * 0x94d049bb133111ebU;
  return bits ^ (bits >> 31U);
}

/// Names a node of any refined mesh, on any rank, by its exact barycentric coordinates in the base mesh.
template <std::size_t Dim>
struct NodeKey {
  static constexpr int unused = std::numeric_limits<int>::max();
  static constexpr std::uint32_t whole = 1U << 30U;

  std::array<int, Dim + 1> vertices{};           ///< ascending
  std::array<std::uint32_t, Dim + 1> weights{};  ///< they add up to `whole`

  static NodeKey of_vertex(int vertex) {
    NodeKey key;
    key.vertices.fill(unused);
    key.vertices[0] = vertex;
    key.weights[0] = whole;
    return key;
  }

  /// Both must lie in one base cell.
  static NodeKey midpoint(const NodeKey& a, const NodeKey& b) {
    NodeKey key;
    std::size_t i = 0;
    std::size_t j = 0;
    for (std::size_t k = 0; k <= Dim; ++k) {
      key.vertices[k] = std::min(a.vertices[i], b.vertices[j]);
      if (a.vertices[i] == key.vertices[k]) key.weights[k] += a.weights[i++] / 2;
      if (b.vertices[j] == key.vertices[k]) key.weights[k] += b.weights[j++] / 2;
    }
    return key;
  }

  /// The base vertex, edge, face or cell inside which the node lies.
  [[nodiscard]] std::span<const int> support() const { return {vertices.begin(), std::ranges::find(vertices, unused)}; }

  [[nodiscard]] std::uint64_t hash() const {
    std::uint64_t hash = 0;
    for (std::size_t k = 0; k <= Dim && weights[k] != 0; ++k)
      hash = mix(hash, (static_cast<std::uint64_t>(vertices[k]) << 32U) | weights[k]);
    return hash;
  }

  auto operator<=>(const NodeKey&) const = default;

  struct Hash {
    std::size_t operator()(const NodeKey& key) const { return key.hash(); }
  };
};

}  // namespace amrc
