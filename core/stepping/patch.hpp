#pragma once

#include "physics/exterior.hpp"
#include "processes/state.hpp"
#include "stepping/patch_plan.hpp"
#include "stepping/staggered.hpp"

namespace amrc {

/// Sweeps a patch of the body on the root rank, with the linear exterior condensed and its v frozen. The idea is Dahal
/// and Kumar's CLIP. It is valid while the mesh, the frozen values and the loading's mass factor stay as they are.
/// Every call is collective.
template <std::size_t Dim>
class Patch {
 public:
  /// Keeps references to the state's body, `interior` and the stopwatch.
  Patch(const State<Dim>& state, PatchPlan plan, const Loading& loading, Multifrontal& interior, Stopwatch& stopwatch);

  /// As Staggered::run, with the arguments of the whole body. The displacement is recovered everywhere, at the end and
  /// before the watch attends.
  Outcome run(const SweepConditions& conditions, const SweepWatch& watch, Fields& fields);

  [[nodiscard]] const PatchPlan& plan() const { return plan_; }

  /// Whether its exterior is right for those fields. Collective.
  [[nodiscard]] bool holds_at(const Loading& loading, const Fields& fields) const {
    return exterior_.holds_at(loading, fields);
  }

 private:
  /// On the root: the fields that sweeps read, on the patch.
  [[nodiscard]] Fields gather(const Fields& fields) const;
  /// Writes the patch's solution into the whole body's fields. If the sweeps are to go on, that leaves no trace.
  void scatter(const Loading& loading, const Fields& local, bool goes_on, Fields& fields);
  /// For the nodes of the displacement.
  [[nodiscard]] const Submesh<Dim>& u_submesh() const { return with_facets_ ? *with_facets_ : submesh_; }

  const Body<Dim>& whole_;
  Communicator comm_;
  Stopwatch& stopwatch_;
  PatchPlan plan_;
  Submesh<Dim> submesh_;
  std::optional<Submesh<Dim>> with_facets_;
  Exterior<Dim> exterior_;
  Body<Dim> body_;  ///< this and all below are empty except on the root
  std::vector<std::uint8_t> frozen_;
  Staggered<Dim> staggered_;
};

}  // namespace amrc
