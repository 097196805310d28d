#pragma once

#include <vector>

#include "fem/conditions.hpp"
#include "model/compression.hpp"

namespace amrc {

/// The compression that damaged cells carry, linearised at one displacement. Solving with it is a step of Newton's
/// method. Keeps references to its arguments, of which the displacement may change.
template <std::size_t Dim>
class Contact {
 public:
  Contact(const Body<Dim>& body, const Loading& loading, const Fields& fields);

  /// A hash of what the cell adds to its matrix; 0 if that is nothing.
  [[nodiscard]] std::uint64_t stamp(std::size_t cell) const;

  void add_stiffness(std::size_t cell, std::span<double> matrix) const;

  /// As Stiffness::add_loads.
  void add_loads(std::span<double> forces) const;

  /// Whether the linearisation gives the true stresses at the present displacement. Collective.
  [[nodiscard]] bool holds() const;

  /// The share of the way from `start` to the present displacement at which the energy is least. Collective.
  [[nodiscard]] double best_share(const std::vector<double>& start) const;

 private:
  struct Damaged {
    std::size_t cell = 0;
    double share = 0;  ///< 1 - g
    Compression<Dim> tangent{};
  };

  [[nodiscard]] Gradient<Dim> strain(std::size_t cell, std::span<const double> u) const;

  /// The true stress less the linearised one.
  [[nodiscard]] Stress<Dim> mismatch(const Damaged& each, const Gradient<Dim>& strain) const;

  const Body<Dim>& body_;
  const Loading& loading_;
  const Fields& fields_;
  std::vector<Damaged> damaged_;
  std::vector<int> entry_of_;  ///< per cell, or -1
};

}  // namespace amrc
