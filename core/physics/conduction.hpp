#pragma once

#include <memory>
#include <vector>

#include "fem/conditions.hpp"
#include "linear/linear_solver.hpp"

namespace amrc {

/// Heat conduction by backward Euler, with the properties at the start of the step. Capacity and convection are lumped
/// to the nodes, so that a sudden quench makes no temperature overshoot. Cracks do not hinder the heat.
template <std::size_t Dim>
class Conduction {
 public:
  /// Keeps references to its arguments. Collective.
  Conduction(const Body<Dim>& body, const Conditions<Dim>& conditions, const Heat& heat);

  /// The temperature at `time`, from that of `duration` earlier. Collective.
  [[nodiscard]] std::vector<double> solve(const std::vector<double>& start, double time, double duration);

 private:
  struct CellTerms {
    double conductance = 0;     ///< conductivity times volume
    Vector<Dim + 1> storage{};  ///< the diagonal from capacity and convection
  };

  void add_boundary(std::size_t index, const std::vector<double>& start, double time, std::vector<double>& heating);
  void write(int cell, std::span<double> matrix) const;

  const Body<Dim>& body_;
  const Conditions<Dim>& conditions_;
  const Heat& heat_;
  std::vector<CellTerms> terms_;
  std::unique_ptr<LinearSolver> solver_;
};

}  // namespace amrc
