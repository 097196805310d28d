#pragma once

#include <vector>

#include "fem/body.hpp"

namespace amrc {

/// Which way the cracks face, as a tensor at each node whose main axis is the normal. It is recorded while the mesh is
/// fine, since a coarse band's own edges follow the cells and not the crack. Every call is collective.
template <std::size_t Dim>
struct Orientation {
  /// Takes the local mean of grad v (x) grad v in the fine cracks, wherever that is more distinct than what is known.
  void record(const Body<Dim>& body, std::span<const double> v);

  /// Takes the normals of the initial cracks, from the cells that they cut. `pieces` has one per cell, or null.
  void draw(const Body<Dim>& body, const std::vector<const CrackPiece<Dim>*>& pieces);

  /// Makes what is known at these nodes outweigh all later records.
  void settle(const std::vector<std::uint8_t>& nodes);

  /// For Fields::normals.
  [[nodiscard]] std::vector<double> normals(const Body<Dim>& body, std::span<const double> v) const;

  std::vector<double> tensors{};
};

}  // namespace amrc
