#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "fem/conditions.hpp"
#include "fem/material_points.hpp"
#include "linear/linear_solver.hpp"

namespace amrc {

/// The forces and the tangent of a body with metals, and perhaps elastic materials. A cell that stays elastic keeps its
/// matrix, so that our factorisation condenses the elastic parts once. Keeps a reference to the body.
template <std::size_t Dim>
class PlasticBalance {
 public:
  struct Forces {
    std::vector<double> unbalanced{};  ///< this rank's part of the inner forces less the loads
    double stored = 0;                 ///< the elastic energy of the whole body
    bool is_sound = true;              ///< false if a cell has inverted outside the core of a crack
  };

  struct TangentChoice {
    bool may_flow = true;   ///< otherwise what has not flowed in this step is taken to unload
    double stiffening = 0;  ///< a Laplacian, in units of each cell's stress
  };

  explicit PlasticBalance(const Body<Dim>& body);

  [[nodiscard]] Sparsity sparsity() const { return body_.space.sparsity(pattern_); }

  /// Collective. The calls below must have the fields that were last given here.
  [[nodiscard]] Forces evaluate(const Loading& loading, const Fields& fields);

  /// Returns false if the tangent is not positive definite. Collective.
  [[nodiscard]] bool factor(LinearSolver& solver, const Fields& fields, TangentChoice choice);

  /// For an evaluation that has overshot: the cells and springs whose stress has fallen back since the last tangent get
  /// a part of their secant in the next. A few of them would otherwise cut every step short.
  void stiffen_reversed();
  /// Goes part of the way back to the consistent tangent.
  void soften();

  /// Subtracts the last tangent times a change of the displacement from `forces`, for this rank's cells.
  void subtract(const Fields& fields, std::span<const double> change, std::span<double> forces) const;

  /// Whether any cell is on its yield surface, and has not flowed in this step. Collective.
  [[nodiscard]] bool is_poised() const;

  /// Whether a change of the displacement, on the whole, unloads the cells that are about to flow. Collective.
  [[nodiscard]] bool unloads(const Fields& fields, std::span<const double> change) const;

 private:
  /// What a cell's matrix depends on.
  struct CellState {
    Gradient<Dim> gradient{};
    double degradation = 0;
    bool is_yielding = false;
    bool has_flowed = false;
    Stress<Dim> stress{};
    Corners<Dim> pulls{};
  };

  /// The parts of their secants that a cell and its springs have.
  struct Secants {
    double cell = 0;
    double springs = 0;
  };

  [[nodiscard]] bool serves(const CellState& then, const CellState& now) const;
  void write(const Fields& fields, const MaterialPoint<Dim>& point, std::size_t cell, std::span<double> matrix) const;

  const Body<Dim>& body_;
  CellPattern pattern_;
  std::vector<CellState> evaluated_;
  std::vector<CellState> factored_;
  std::vector<Secants> secants_;
  std::vector<std::uint64_t> stamps_;
  std::uint64_t renewals_ = 0;
  TangentChoice choice_;
};

}  // namespace amrc
