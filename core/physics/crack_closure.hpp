#pragma once

#include <vector>

#include "fem/conditions.hpp"
#include "fem/material_points.hpp"
#include "physics/stiffness.hpp"

namespace amrc {

/// The compression that damaged cells carry, linearised at one displacement. Solving with it is a step of Newton's
/// method. Keeps a reference to the body, and for the last two calls to the loading and the fields.
template <std::size_t Dim>
class CrackClosure {
 public:
  CrackClosure(const Body<Dim>& body, std::span<const int> cells, const Loading& loading, const Fields& fields);

  /// What the cells add to their matrices. It refers to this object.
  [[nodiscard]] ExtraMatrices matrices() const {
    return {[this](int cell) { return stamp(cell); },
            [this](int cell, std::span<double> matrix) { add_stiffness(cell, matrix); }};
  }
  /// As Stiffness::add_loads.
  void add_loads(const Loading& loading, std::span<const double> eigenstrain, std::span<double> forces) const;

  /// The energy of this rank's error in the stress at `u`, where `exact` is linearised on the same cells and v.
  [[nodiscard]] double error_against(const CrackClosure& exact, std::span<const double> u) const;

  /// Whether the linearisation gives the true stresses at the displacement `end`, but for a fraction `tolerance` of
  /// their change from `start`. Collective.
  [[nodiscard]] bool holds_at(std::span<const double> start, std::span<const double> end, double tolerance) const;
  /// The fraction of the way from `start` to `end`, the linearised solution, at which the energy is least. It needs the
  /// true tangents. Collective.
  [[nodiscard]] double best_fraction(std::span<const double> start, const std::vector<double>& end,
                                     std::span<const DenseBlock> exterior) const;

  // The damaged cells, for a method that linearises them in another way.

  [[nodiscard]] std::size_t size() const { return damaged_.size(); }
  [[nodiscard]] decltype(auto) comm() const { return body_.mesh.comm(); }
  /// The volume that is lost.
  [[nodiscard]] double weight(std::size_t entry) const {
    return damaged_[entry].damage * body_.geometry[damaged_[entry].cell].volume;
  }
  [[nodiscard]] CompressionLaw<Dim> law(std::size_t entry) const;
  [[nodiscard]] Gradient<Dim> strain_of(std::size_t entry, std::span<const double> u) const {
    return strain(damaged_[entry].cell, u);
  }
  void replace(std::size_t entry, const Compression<Dim>& stress) { damaged_[entry].tangent = stress; }

 private:
  struct Damaged {
    std::size_t cell = 0;
    double damage = 0;  ///< 1 - g
    Compression<Dim> tangent{};
  };

  [[nodiscard]] Gradient<Dim> strain(std::size_t cell, std::span<const double> u, const Inertia& inertia,
                                     std::span<const double> eigenstrain) const;
  [[nodiscard]] Gradient<Dim> strain(std::size_t cell, std::span<const double> u) const {
    return strain(cell, u, loading_.inertia, eigenstrain_);
  }

  /// A hash of what the cell adds to its matrix; 0 if that is nothing.
  [[nodiscard]] std::uint64_t stamp(std::size_t cell) const;
  void add_stiffness(std::size_t cell, std::span<double> matrix) const;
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
