#pragma once

#include <span>

#include "fem/finite_cell.hpp"

namespace amrc {

/// The springs of a cell's facets in a body with metals. Plastic strains are hundreds of times the elastic ones, and so
/// are the jumps that free the flow. Elastic springs would lock it again, so a metal's springs yield at a part of its
/// yield stress, and are degraded with it. Those of other materials stay as they are.
template <std::size_t Dim>
class YieldingSprings {
 public:
  /// Takes the step from the fields' history to `u`. Keeps a reference to the body, which must have
  /// facets.
  YieldingSprings(const Body<Dim>& body, std::size_t cell, const Fields& fields, std::span<const double> u);

  /// Returns their elastic energy.
  [[nodiscard]] double add_forces(std::span<double> forces) const;

  /// To a matrix over the cell's facets and then its vertices. `secant` is as for a ReturnMap.
  void add_tangent(double secant, std::span<double> matrix) const;

  [[nodiscard]] bool is_yielding() const { return along_slip_ != Vector<Dim + 1>{}; }
  [[nodiscard]] bool has_flowed() const { return work_ != 0; }
  [[nodiscard]] const Corners<Dim>& pulls() const { return pulls_; }  ///< not degraded
  [[nodiscard]] const Corners<Dim>& slips() const { return slips_; }
  /// The plastic work of the step.
  [[nodiscard]] double work() const { return degradation_ * work_; }

 private:
  void yield(std::size_t facet, double strength, double hardening);

  Springs<Dim> springs_;
  const Matrix<Dim + 1>& weights_;
  double degradation_ = 1;
  Corners<Dim> slips_{};
  Corners<Dim> pulls_{};
  double work_ = 0;
  // A spring's tangent is its stiffness times (across_slip I - along_slip n (x) n).
  Corners<Dim> directions_{};
  Vector<Dim + 1> across_slip_{};
  Vector<Dim + 1> along_slip_{};
};

/// Adds the forces of a cell's springs at `u`, of the kind that the body has. Returns their elastic energy.
template <std::size_t Dim>
double add_spring_forces(const Body<Dim>& body, std::size_t cell, const Fields& fields, std::span<const double> u,
                         std::span<double> forces) {
  return body.problem.solid.plastic ? YieldingSprings<Dim>(body, cell, fields, u).add_forces(forces)
                                    : Springs<Dim>(body, cell).add_forces(u, forces);
}

}  // namespace amrc
