#pragma once

#include <vector>

#include "mesh/bounding_box.hpp"
#include "mesh/mesh.hpp"

namespace amrc {

/// Brings each rank the places that lie near its own base cells, and no others, so that what it receives does not grow
/// with the body. Every call is collective.
template <std::size_t Dim>
class Surroundings {
 public:
  /// They reach from each base cell's ball as far as `distance`, and `radii` times its radius.
  Surroundings(const BaseMesh<Dim>& base, const Partition& partition, const Communicator& comm, double distance,
               double radii = 0);

  /// Of all ranks' points, at least those within this rank's surroundings.
  [[nodiscard]] std::vector<Vector<Dim>> gather(std::vector<Vector<Dim>> own) const;

 private:
  Communicator comm_;
  std::vector<BoundingBox<Dim>> boxes_;  ///< per rank
};

}  // namespace amrc
