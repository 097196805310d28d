#pragma once

#include <memory>

#include "adapt/indicator.hpp"
#include "mesh/neighbourhood.hpp"

namespace amrc {

/// A place where the mesh stays finer than the base mesh for the rest of the run, wherever the window goes.
template <std::size_t Dim>
struct Spot {
  Vector<Dim> centre{};
  double radius = 0;  ///< a cell that holds the centre is divided while its ball is larger, and it is not fine
};

/// The spot that has a cell divided once more.
template <std::size_t Dim>
Spot<Dim> spot_to_divide(const Body<Dim>& body, std::size_t cell);

/// Whether a coarse cell at a concave corner would be active if it were fine, under `margin` times the energy. At the
/// sharpest corner, the energy that a cell sees rises as 1 / size.
template <std::size_t Dim>
bool hides_peak(const Indicator<Dim>& indicator, std::size_t cell, const AdaptSpec& adapt, double margin = 1);

/// Adds the spots that make that corner fine.
template <std::size_t Dim>
void add_corner_spots(const Body<Dim>& body, std::size_t cell, std::vector<Spot<Dim>>& spots);

/// All spots of a run, as a Window.
template <std::size_t Dim>
class SpotWindow {
 public:
  explicit SpotWindow(std::vector<Spot<Dim>> spots);

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] bool refines(const Vector<Dim>& centre, double radius) const;

 private:
  std::size_t size_;
  std::vector<double> radii_;                               ///< ascending
  std::vector<std::unique_ptr<Neighbourhood<Dim>>> up_to_;  ///< per radius: the spots of that or a smaller one
};

}  // namespace amrc
