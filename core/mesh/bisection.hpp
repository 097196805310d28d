#pragma once

#include <functional>
#include <span>

#include "mesh/mesh.hpp"

namespace amrc {

/// Whether a ball, given by its centre and radius, meets the region to refine. `is_last` says that its cell would then
/// be fine.
template <std::size_t Dim>
using Window = std::function<bool(const Vector<Dim>& centre, double radius, bool is_last)>;

template <std::size_t Dim>
bool everywhere(const Vector<Dim>& /*centre*/, double /*radius*/, bool /*is_last*/) {
  return true;
}

/// Refines the base mesh in passes. A pass halves all edges of the cells that meet the window and are below their base
/// cell's entry in `levels`, and then as many more edges as keep the mesh conforming and well shaped (Plaza and Carey
/// 2000). The result does not depend on the partition. Collective.
template <std::size_t Dim>
Mesh<Dim> refine(const BaseMesh<Dim>& base, const Partition& partition, const Communicator& comm,
                 std::span<const std::uint8_t> levels, const Window<Dim>& window);

}  // namespace amrc
