#pragma once

#include "fem/conditions.hpp"
#include "linear/multifrontal.hpp"
#include "linear/recalled_map.hpp"
#include "mesh/submesh.hpp"
#include "physics/bearing_solver.hpp"
#include "physics/linear_part.hpp"

namespace amrc {

/// The body outside a patch, with v frozen, condensed onto the patch's rim. Each rank eliminates its own interior, and
/// the root then eliminates the seams between the ranks. Every call is collective.
template <std::size_t Dim>
class Exterior {
 public:
  /// `interior` outlives one patch, so that the next reuses most of its factors. Keeps references to all but the
  /// fields and the loading. `patch` has the nodes of the displacement. Throws SingularStiffness on every rank.
  Exterior(const Body<Dim>& body, std::vector<int> cells, const Fields& fields, const Loading& loading,
           const Submesh<Dim>& patch, Multifrontal& interior);

  /// On the root: what the exterior adds to the patch's stiffness.
  [[nodiscard]] DenseBlock stiffness() const { return seams_.schur_complement(); }

  /// On the root: the patch's loading, with the forces that the exterior passes on. It has no bearings.
  [[nodiscard]] Loading condense(const Loading& loading, std::span<const double> eigenstrain);

  /// The displacement everywhere under the loading last condensed, from that of the patch on the root.
  [[nodiscard]] std::vector<double> recover(const Loading& loading, const std::vector<double>& patch_u);
  /// The same for a patch that is still being swept. It changes nothing, not even the rounding of later results.
  [[nodiscard]] std::vector<double> preview(const Loading& loading, const std::vector<double>& patch_u);

  /// See LinearPart.
  [[nodiscard]] bool holds_at(const Loading& loading, const Fields& fields) const {
    return part_->holds_at(loading, fields);
  }

 private:
  void solve_interior(std::span<double> values);
  [[nodiscard]] std::vector<double> expand(const Loading& loading, const std::vector<double>& patch_u,
                                           std::vector<double> interior_values,
                                           const std::function<void(std::span<double>)>& solve);

  const Halo& halo_;
  const Submesh<Dim>& patch_;
  std::unique_ptr<LinearPart> part_;
  Multifrontal& interior_;
  BearingSolver resting_{interior_};
  Multifrontal seams_;
  std::vector<int> rim_;   ///< the unknowns that this rank's interior leaves over
  double root_stiffness_;  ///< gives displacements the unit of the values between the two halves of a solve
  RecalledMap backward_;
  std::vector<std::uint8_t> collected_fixed_;
  std::vector<double> interior_values_;  ///< between the two halves of a solve
  std::vector<double> collected_values_;
};

}  // namespace amrc
