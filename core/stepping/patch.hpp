#pragma once

#include "physics/exterior.hpp"
#include "stepping/patch_plan.hpp"
#include "stepping/staggered.hpp"

namespace amrc {

/// Sweeps a patch of the body on the root rank, with the linear exterior condensed and its v frozen. The idea is Dahal
/// and Kumar's CLIP. It is valid while the mesh, the frozen values and the mass factor stay as they are. Every call is
/// collective.
template <std::size_t Dim>
class Patch {
 public:
  /// Keeps references to the body, `fixed`, `interior` and the stopwatch.
  Patch(const Body<Dim>& whole, const std::vector<std::uint8_t>& fixed, PatchPlan plan,
        const std::vector<std::uint8_t>& wake, const Fields& fields, double mass_factor, Multifrontal& interior,
        Stopwatch& stopwatch);

  /// As Staggered::run, with the arguments of the whole body. The displacement is recovered everywhere.
  Outcome run(const Loading& loading, const Bounds& bounds, const AdaptSpec& adapt, Allowance allowance,
              Fields& fields);

  [[nodiscard]] const PatchPlan& plan() const { return plan_; }

 private:
  /// For the nodes of the displacement.
  [[nodiscard]] const Submesh<Dim>& u_submesh() const { return with_facets_ ? *with_facets_ : submesh_; }

  Communicator comm_;
  Stopwatch& stopwatch_;
  PatchPlan plan_;
  Submesh<Dim> submesh_;
  std::optional<Submesh<Dim>> with_facets_;
  Exterior<Dim> exterior_;
  Body<Dim> body_;  ///< this and all below are empty except on the root
  std::vector<std::uint8_t> fixed_;
  std::vector<std::uint8_t> frozen_;
  Staggered<Dim> staggered_;
};

}  // namespace amrc
