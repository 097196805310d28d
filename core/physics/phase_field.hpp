#pragma once

#include <span>
#include <vector>

#include "fem/conditions.hpp"
#include "linear/linear_solver.hpp"

namespace amrc {

/// The phase field at fixed displacement: a bound-constrained problem, solved by Newton's method on the free nodes.
/// Keeps a reference to the body.
template <std::size_t Dim>
class PhaseField {
 public:
  explicit PhaseField(const Body<Dim>& body);

  /// Evaluates the driving forces of a displacement.
  ///
  /// They jump where I1 changes sign, and a cell that flips back and forth would keep a step from ever converging.
  /// So a cell that keeps flipping is held in tension until release_switches.
  void load(const Fields& fields);
  void release_switches();

  [[nodiscard]] const std::vector<Drive>& drives() const { return drives_; }

  /// Moves v to the solution, to well within `tolerance` or a thousandth of its change. Returns whether it got there.
  /// Collective.
  bool solve(const Bounds& bounds, double tolerance, std::vector<double>& v);

  /// Per node, an estimate of how far solve would move v, made without solving. Collective.
  [[nodiscard]] std::vector<double> drift(const Bounds& bounds, const std::vector<double>& v);

  [[nodiscard]] PhaseCell<Dim> cell(std::size_t index, std::span<const double> v) const {
    return {body_.geometry[index], body_.material(index).crack, drives_[index], body_.residual_stiffness,
            body_.moments(index, v)};
  }

  /// Turns this rank's part of a residual into the tangent's inverse times it, on the nodes that the last solve left
  /// free, and 0 elsewhere. The solve is rough: where the residual is 0, the answer may be left out. Collective.
  void solve_tangent(std::span<double> residual);

 private:
  class System;

  void assemble_residual(std::span<const double> v);
  void select_unknowns(const std::vector<std::uint8_t>& bound);
  [[nodiscard]] bool factor(std::span<const double> v, bool convex);

  const Body<Dim>& body_;
  std::vector<Drive> drives_;
  std::vector<std::uint8_t> switched_on_;
  std::vector<std::uint8_t> flips_;
  bool loaded_ = false;
  std::vector<double> residual_;
  std::vector<double> stiffness_;  ///< per node: residual over change of v, for a change as wide as the crack's profile
  std::vector<std::uint8_t> bound_;  ///< per node, in the last factorisation
  std::unique_ptr<LinearSolver> solver_;
};

}  // namespace amrc
