#pragma once

#include "fem/conditions.hpp"
#include "linear/node_graph.hpp"

namespace amrc {

/// A cell's part of the equation for v.
template <std::size_t Dim>
PhaseCell<Dim> phase_cell(const Body<Dim>& body, std::size_t cell, const Drive& drive, std::span<const double> v) {
  return {body.geometry[cell], body.material(cell).crack, drive, body.residual_stiffness, body.moments(cell, v)};
}

/// Solves for v by projected over-relaxation, on the band of nodes that can move. The equation couples nodes over a few
/// eps only, so a few passes do, however large the mesh. Keeps a reference to the body. Every call is collective.
template <std::size_t Dim>
class Relaxation {
 public:
  explicit Relaxation(const Body<Dim>& body);

  /// Makes the band all nodes that are damaged or about to be, with their neighbours.
  void select_all(std::span<const Drive> drives, const Bounds& bounds, std::span<const double> v);

  /// Makes it the nodes that the last call of `relax` has moved, with their neighbours.
  void select_moving(const Bounds& bounds);

  /// The cells at the band's nodes, ascending.
  [[nodiscard]] const std::vector<int>& cells() const { return cells_; }

  /// Moves v towards the solution of the equation as linearised at v. If it is to be `thorough`, it gets there to
  /// within a hundredth of the way. Returns the largest change.
  double relax(std::span<const Drive> drives, const Bounds& bounds, bool thorough, std::vector<double>& v);

  /// As PhaseField::solve_tangent.
  void solve_tangent(std::span<double> residual);

 private:
  /// The least and the largest change of each node.
  using Limits = std::vector<std::array<double, 2>>;

  void select_around(std::vector<std::uint8_t> marks, const Bounds& bounds);
  void find_residual(std::span<const Drive> drives, std::span<const double> v);
  void find_tangent(std::span<const Drive> drives, std::span<const double> v);
  /// Solves A change = -residual within the limits, in `change_`.
  void solve(std::span<const double> residual, const Limits& limits, bool thorough);
  [[nodiscard]] double pass(std::span<const double> residual, const Limits& limits);

  const Body<Dim>& body_;
  NodeGraph graph_;
  std::vector<std::uint8_t> is_shared_;
  std::vector<int> own_nodes_;  ///< of the band, which no other rank has
  std::vector<int> shared_nodes_;
  std::vector<int> cells_;

  // This rank's share of the equations.
  std::vector<double> tangent_;
  std::vector<double> residual_;
  std::vector<double> diagonal_;  ///< of the whole matrix, and at a shared node large enough for Jacobi's method
  double drift_ = 1;              ///< the sum of the largest changes of v since the tangent was found
  Limits limits_;
  std::vector<double> change_;
  std::vector<double> on_seam_;
};

}  // namespace amrc
