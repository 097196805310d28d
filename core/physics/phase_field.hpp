#pragma once

#include <span>
#include <vector>

#include "fem/conditions.hpp"
#include "linear/linear_solver.hpp"
#include "physics/relaxation.hpp"

namespace amrc {

/// The phase field at fixed displacement: a bound-constrained problem, solved by Newton's method on the free nodes
/// or, on a mesh that is not factored, by a Relaxation.
/// Keeps a reference to the body.
template <std::size_t Dim>
class PhaseField {
 public:
  explicit PhaseField(const Body<Dim>& body);

  /// Evaluates the driving forces of a displacement.
  ///
  /// They jump where I1 changes sign, and a cell that flips back and forth would keep a step from ever converging.
  /// So a cell that keeps flipping is held in tension, or under a tool in compression, until release_switches.
  void load(const Fields& fields);
  /// The same from released switches. If the law is linear and u is a multiple of that of the last call, as in the
  /// elastic steps of a proportional load, the driving forces are only scaled. Collective.
  void load_anew(const Fields& fields);
  void release_switches();

  [[nodiscard]] const std::vector<Drive>& drives() const { return drives_; }

  /// Moves v to the solution, to well within `tolerance` or a thousandth of its change. Returns whether it got there.
  /// Collective.
  bool solve(const Bounds& bounds, double tolerance, std::vector<double>& v);

  /// Whether it relaxes. The sweeps then make the next two calls in place of `load` and `solve`, if they are loose. All
  /// are collective.
  [[nodiscard]] bool relaxes() { return relaxation() != nullptr; }
  /// Evaluates the driving forces of the band that has just moved, and no others.
  void load_band(const Fields& fields, const Bounds& bounds);
  /// Moves v towards the solution, on that band if it was loaded last, and else wherever v can move.
  void relax(const Bounds& bounds, bool thorough, std::vector<double>& v);
  /// The cells in which the last solve may have changed v, or the next will after `load_band`.
  [[nodiscard]] std::span<const int> band() { return relaxes() && has_relaxed_ ? relaxation()->cells() : all_cells_; }

  /// Per node, an estimate of how far solve would move v, made without solving. Collective.
  [[nodiscard]] std::vector<double> drift(const Bounds& bounds, const std::vector<double>& v);

  [[nodiscard]] PhaseCell<Dim> cell(std::size_t index, std::span<const double> v) const {
    return phase_cell(body_, index, drives_[index], v);
  }

  /// Turns this rank's part of a residual into the tangent's inverse times it, on the nodes that the last solve left
  /// free, and 0 elsewhere. The solve is rough: where the residual is 0, the answer may be left out. Collective.
  void solve_tangent(std::span<double> residual);

 private:
  class System;

  [[nodiscard]] Relaxation<Dim>* relaxation();
  void load_cells(const Fields& fields, std::span<const int> cells);
  void assemble_residual(std::span<const double> v);
  void select_unknowns(const std::vector<std::uint8_t>& bound);
  [[nodiscard]] bool factor(std::span<const double> v, bool convex);

  const Body<Dim>& body_;
  std::vector<int> all_cells_;
  std::vector<Drive> drives_;
  std::vector<std::uint8_t> switched_on_;
  std::vector<std::uint8_t> flips_;
  std::vector<std::uint8_t> under_tools_;  ///< per cell, or empty: whether compression does no damage
  bool loaded_ = false;
  std::vector<double> scaled_u_;  ///< for which load_anew has left the driving forces
  std::vector<double> residual_;
  std::vector<double> stiffness_;  ///< per node: residual over change of v, for a change as wide as the crack's profile
  std::vector<std::uint8_t> bound_;  ///< per node, in the last factorisation
  std::unique_ptr<LinearSolver> solver_;
  std::optional<std::unique_ptr<Relaxation<Dim>>> relaxation_;  ///< once it is known whether there is one
  bool has_loaded_band_ = false;
  bool has_relaxed_ = false;
};

}  // namespace amrc
