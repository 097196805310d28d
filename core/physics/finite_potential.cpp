#include "physics/finite_potential.hpp"

#include <utility>

#include "fem/finite_cell.hpp"
#include "fem/integrals.hpp"

namespace amrc {

template <std::size_t Dim>
FinitePotential<Dim>::FinitePotential(const Body<Dim>& body, std::span<const DenseBlock> exterior)
    : body_(body), exterior_(exterior.begin(), exterior.end()) {
  constexpr double machine_rounding = 1e-15;
  for (std::size_t cell = 0; cell < body.cell_count(); ++cell)
    rounding_ += machine_rounding * body.geometry[cell].volume * rubber_of(body, cell).mu;
  rounding_ = body.mesh.comm().sum(rounding_);
}

template <std::size_t Dim>
typename FinitePotential<Dim>::Point FinitePotential<Dim>::start(const Loading& loading, const Fields& fields) {
  degradations_ = body_.degradations(fields.v());
  return at(loading, fields.u(), std::vector(degradations_.size(), Fold::inverted));
}

template <std::size_t Dim>
[[gnu::flatten]] typename FinitePotential<Dim>::Point FinitePotential<Dim>::at(const Loading& loading,
                                                                               std::vector<double> u,
                                                                               std::vector<Fold> before) const {
  constexpr double crushed_below = 0.02;  // of the volume
  const Halo& halo = body_.space.nodes.halo;
  Point point{std::move(u), halo.own_share(loading.force), std::move(before)};
  for (double& force : point.forces) force = -force;
  for (std::size_t cell = 0; cell < degradations_.size(); ++cell) {
    Fold& fold = point.folds[cell];
    const DegradedDeformation<Dim> local(rubber_of(body_, cell), body_.space.gradient(cell, point.u),
                                         degradations_[cell], fold != Fold::none);
    fold = local.deformation.volume() < crushed_below && in_core(cell) ? Fold::crushed : Fold::none;
    if (local.deformation.inverted()) fold = Fold::inverted;
    point.stored += add_inner_forces(body_, cell, local, point.u, point.forces);
  }
  double outside = add_bearing_forces<Dim>(loading.bearings, point.u, -1, point.forces);
  if (body_.problem.is_constrained()) outside = halo.comm.sum(outside);
  for (const DenseBlock& block : exterior_) outside += block.add_product(point.u, point.forces) / 2;
  point.stored = halo.comm.sum(point.stored);
  point.potential = point.stored + outside - inner(halo, loading.force, point.u);
  return point;
}

template <std::size_t Dim>
bool FinitePotential<Dim>::unfolds(const Point& from, const Point& to) const {
  bool found = false;
  for (std::size_t cell = 0; cell < degradations_.size() && !found; ++cell)
    found = from.folds[cell] == Fold::inverted && to.folds[cell] != Fold::inverted &&
            degradations_[cell] > Rubber::traits.slack_below;
  return body_.mesh.comm().any(found);
}

/// Cells that are joined at their facets' centres alone can each turn over without inverting, but not their vertices.
template <std::size_t Dim>
double FinitePotential<Dim>::overturned_volume(std::size_t cell, std::span<const double> u) const {
  Corners<Dim> corners = vectors_at<Dim>(u, body_.mesh.cells[cell]);
  for (std::size_t a = 0; a <= Dim; ++a) corners[a] += body_.mesh.points[body_.mesh.cells[cell][a]];
  return std::max(-CellGeometry<Dim>::of(corners).volume, 0.0);
}

template <std::size_t Dim>
bool FinitePotential<Dim>::is_sound(const Point& point) const {
  constexpr double most_overturned = 0.05;  // a cell at a singular corner may well turn over
  bool inverted = false;
  double excess = 0;
  for (std::size_t cell = 0; cell < degradations_.size(); ++cell) {
    if (in_core(cell)) continue;
    inverted = inverted || point.folds[cell] == Fold::inverted;
    excess += overturned_volume(cell, point.u) - most_overturned * body_.geometry[cell].section();
  }
  return !body_.mesh.comm().any(inverted) && body_.mesh.comm().sum(excess) <= 0;
}

template class FinitePotential<2>;
template class FinitePotential<3>;

}  // namespace amrc
