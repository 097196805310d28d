#pragma once

#include "adapt/spots.hpp"

namespace amrc {

/// The error of an elastic field, by the estimate of Zienkiewicz and Zhu (1987): the energy of the difference between
/// the cells' stresses and their means at the nodes. Over the body's energy, it is the relative error of the stiffness.
///
/// It leaves out the cells at damage, at interfaces and at point loads, where the true stress is not smooth.
template <std::size_t Dim>
class ElasticError {
 public:
  /// `spent_energy` counts as part of the body's, so that a broken body's leftover stress is ignored. Keeps a reference
  /// to the body. Collective.
  ElasticError(const Body<Dim>& body, const Fields& fields, double spent_energy);

  /// The relative error of the stiffness, also from the cells that are fine already.
  [[nodiscard]] double total() const { return total_; }

  /// This rank's spots that bring the error towards `accuracy`, by dividing at most about `most_divided` cells in all.
  /// Collective.
  [[nodiscard]] std::vector<Spot<Dim>> spots(double accuracy, double most_divided) const;

 private:
  const Body<Dim>& body_;
  std::vector<double> errors_;  ///< per cell, over the body's energy; 0 if it is left out or cannot be divided
  /// Per cell at a point load or near the peak of the stress: a measure that must be within the accuracy on its own.
  std::vector<double> local_errors_;
  double total_ = 0;
};

}  // namespace amrc
