#pragma once

#include <memory>
#include <optional>

#include "fem/body.hpp"

namespace amrc {

/// A source of external forces on one mesh of the whole body.
template <std::size_t Dim>
class Load {
 public:
  explicit Load(std::optional<std::size_t> of_boundary) : boundary(of_boundary) {}
  Load(const Load&) = delete;
  Load& operator=(const Load&) = delete;
  virtual ~Load() = default;

  /// Passes this rank's part of the forces to `add`. It does not communicate.
  virtual void add_forces(const Instant& instant, const AddForce<Dim>& add) const = 0;

  std::optional<std::size_t> boundary;  ///< the one in whose reaction it counts
  bool is_shed = false;                 ///< whether it acts where cracks run, so that broken nodes must let go of it
};

/// All loads of the problem. `facets` has the outer facets of each boundary. They keep references to both arguments.
template <std::size_t Dim>
std::vector<std::unique_ptr<Load<Dim>>> make_loads(const Body<Dim>& body,
                                                   const std::vector<std::vector<Facet>>& facets);

}  // namespace amrc
