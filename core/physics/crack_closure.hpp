#pragma once

#include <vector>

#include "fem/conditions.hpp"
#include "fem/material_points.hpp"

namespace amrc {

/// The compression that damaged cells carry, linearised at one displacement. Solving with it is a step of Newton's
/// method. Keeps references to its arguments.
template <std::size_t Dim>
class CrackClosure {
 public:
  CrackClosure(const Body<Dim>& body, const Loading& loading, const Fields& fields);

  /// A hash of what the cell adds to its matrix; 0 if that is nothing.
  [[nodiscard]] std::uint64_t stamp(std::size_t cell) const;

  void add_stiffness(std::size_t cell, std::span<double> matrix) const;

  /// As Stiffness::add_loads.
  void add_loads(std::span<double> forces) const;

  /// Whether the linearisation gives the true stresses at the displacement `end`, but for a fraction `tolerance` of
  /// their change from `start`. Collective.
  [[nodiscard]] bool holds_at(std::span<const double> start, std::span<const double> end, double tolerance) const;
  /// The fraction of the way from `start` to `end`, the linearised solution, at which the energy is least. Collective.
  [[nodiscard]] double best_fraction(std::span<const double> start, const std::vector<double>& end) const;

 private:
  struct Damaged {
    std::size_t cell = 0;
    double damage = 0;  ///< 1 - g
    Compression<Dim> tangent{};
  };

  [[nodiscard]] Gradient<Dim> strain(std::size_t cell, std::span<const double> u) const;

  [[nodiscard]] Compression<Dim> compression(std::size_t cell, const Gradient<Dim>& strain) const;
  /// The true stress less the linearised one.
  [[nodiscard]] Stress<Dim> mismatch(const Damaged& each, const Gradient<Dim>& strain) const;

  const Body<Dim>& body_;
  const Loading& loading_;
  std::span<const double> v_;
  std::span<const double> eigenstrain_;
  MaterialPoints<Dim> points_;
  std::vector<Damaged> damaged_;
  std::vector<int> entry_of_;  ///< per cell, or -1
};

}  // namespace amrc
