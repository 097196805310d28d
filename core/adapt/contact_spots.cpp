#include "adapt/contact_spots.hpp"

#include "fem/integrals.hpp"
#include "mesh/bounding_box.hpp"

namespace amrc {

template <std::size_t Dim>
std::vector<Spot<Dim>> contact_spots(const Body<Dim>& body, const Seats<Dim>& seats, const Instant& instant,
                                     std::span<const double> u) {
  constexpr double cells_across = Dim == 2 ? 12 : 6;
  constexpr double touching = 1e-4;  // of the largest displacement
  const Communicator& comm = body.mesh.comm();
  std::vector<Spot<Dim>> spots;
  for (const Boundary<Dim>& boundary : body.problem.boundaries) {
    if (!boundary.tool) continue;
    const Vector<Dim> travel = boundary.tool->displacement(instant);
    const double largest_gap = touching * max_norm(body.space.nodes.halo, u);
    std::vector<int> cells;
    std::vector<Vector<Dim>> points;
    double area = 0;
    for (const Seat<Dim>& seat : seats.surface())
      if (const auto touch = seats.touch(*boundary.tool, travel, seat, u); touch && touch->gap < largest_gap) {
        cells.push_back(seat.cell);
        points.push_back(seat.at.position);
        area += seat.area;
      }
    points = comm.all_gather(points);
    if (points.empty()) continue;
    const double length = norm(BoundingBox<Dim>(points).sides());
    const double width = Dim == 2 || length == 0 ? length : std::min(length, comm.sum(area) / length);
    for (const int cell : cells)
      if (body.is_coarse(cell) && cells_across * Ball<Dim>(body.mesh.corners(cell)).radius > width)
        spots.push_back(spot_to_divide(body, cell));
  }
  return spots;
}

template std::vector<Spot<2>> contact_spots(const Body<2>&, const Seats<2>&, const Instant&, std::span<const double>);
template std::vector<Spot<3>> contact_spots(const Body<3>&, const Seats<3>&, const Instant&, std::span<const double>);

}  // namespace amrc
