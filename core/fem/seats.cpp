#include "fem/seats.hpp"
#include <limits>

namespace amrc {
namespace {

/// A bearing is this many times as stiff as the cell below it. A stiffer one would slow the multigrid.
template <std::size_t Dim>
constexpr double penalty = Dim == 2 ? 1e4 : 300;
constexpr double pressed_within = 0.05;  // of a cell's depth; any node that is not in contact has no force to add

template <std::size_t Dim>
void add_seats(const Body<Dim>& body, const ChildFacet& child, std::vector<Seat<Dim>>& seats) {
  const auto [cell, opposite] = child.facet;
  const std::array<int, Dim> corners = facet_of(body.mesh.cells[cell], opposite);
  const Elasticity& law = body.material(cell).elasticity;
  const double area =
      norm(body.geometry[cell].facet_vector(opposite, centroid(at_nodes(body.mesh.points, corners))[0])) / Dim;
  const double depth = 1 / norm(body.geometry[cell].gradients[opposite]);
  if (constexpr double on_axis = 1e-7; area <= on_axis * body.geometry[cell].volume / depth) return;
  for (const int corner : corners) {
    const int node = body.space.facets ? body.space.nodes.cells[cell][opposite] : corner;

    seats.push_back({cell, node, body.problem.surface->above(child.parent, body.space.nodes.points[node]), area, depth,
                     penalty<Dim> * (law.lambda + 2 * law.mu) * area / depth});
  }
}

/// Tools and sliding supports may come to hold the body as their contact widens, and a soft anchor lets them.
template <std::size_t Dim>
std::vector<Seat<Dim>> seats_of(const Body<Dim>& body, const Anchor& anchor) {
  constexpr double soft = 2e-5;  // of each cell's own stiffness
  const NodeKey<Dim> key = NodeKey<Dim>::of_vertex(anchor.vertex);
  std::vector<Seat<Dim>> seats;
  for (const int parent : body.problem.base.cell_incidence.around(anchor.vertex))
    for (const int& child : std::ranges::equal_range(body.mesh.parents, parent)) {
      const auto cell = static_cast<int>(&child - body.mesh.parents.data());
      for (const int node : body.mesh.cells[cell]) {
        if (body.mesh.keys[node] != key) continue;
        const double size = Dim == 2 ? 1 : body.problem.base.geometry(parent).size();
        const double ring = body.geometry[cell].is_ring() ? body.problem.extent : 1;
        seats.push_back(
            {.cell = cell,
             .node = node,
             .stiffness = (body.problem.surface ? soft : 1) * body.material(cell).elasticity.young * size * ring});
        seats.back().at.normal[anchor.component] = 1;
      }
    }
  return seats;
}

}  // namespace

template <std::size_t Dim>
Seats<Dim>::Seats(const Body<Dim>& body, std::span<const ChildFacet> outer) : body_(body) {
  const BaseMesh<Dim>& base = body.problem.base;
  for (const Boundary<Dim>& boundary : body.problem.boundaries) {
    std::vector<Seat<Dim>>& own = sliding_.emplace_back();
    if (boundary.tool && surface_.empty())
      for (const ChildFacet& child : outer) add_seats(body, child, surface_);
    if (boundary.tool) {
      double least = std::numeric_limits<double>::max();
      for (const Seat<Dim>& seat : surface_) least = std::min(least, boundary.tool->distance(seat.at.position).gap);
      slack_[&*boundary.tool] = -body.mesh.comm().max(-least) - boundary.tool->first_gap;
    }
    if (!boundary.normal_displacement) continue;
    for (const ChildFacet& child : outer)
      if (boundary.place.has_face(base.vertices(base.boundary[child.parent]))) add_seats(body, child, own);
  }
  for (const Anchor& anchor : body.problem.anchors) sliding_.push_back(seats_of(body, anchor));
}

template <std::size_t Dim>
Bearing Seats<Dim>::slide(std::size_t boundary, const Seat<Dim>& seat, const Instant& instant) const {
  if (boundary >= body_.problem.boundaries.size()) return seat.bearing(seat.at.normal, 0);
  return seat.bearing(seat.at.normal,
                      (*body_.problem.boundaries[boundary].normal_displacement)(seat.at.position, instant));
}

template <std::size_t Dim>
std::vector<Bearing> Seats<Dim>::slides(const Instant& instant) const {
  std::vector<Bearing> bearings;
  for (std::size_t boundary = 0; boundary < sliding_.size(); ++boundary)
    for (const Seat<Dim>& seat : sliding_[boundary]) bearings.push_back(slide(boundary, seat, instant));
  return bearings;
}

template <std::size_t Dim>
std::optional<typename Seats<Dim>::Touch> Seats<Dim>::touch(const Tool<Dim>& tool, const Vector<Dim>& travel,
                                                            const Seat<Dim>& seat, std::span<const double> u) const {
  Vector<Dim> moved = -1.0 * travel;
  for (std::size_t i = 0; i < Dim; ++i) moved[i] += u[seat.node * Dim + i];
  // A node beside the top of a roller would climb it as it slips, where the true surface stays level. So the first half
  // cell of slip does not count.
  const Vector<Dim> slip = moved - dot(moved, seat.at.normal) * seat.at.normal;
  if (!tool.is_flat() && !body_.problem.solid.finite_strain && norm(slip) > 0)
    moved = moved - std::min(seat.depth / (2 * norm(slip)), 1.0) * slip;
  const Vector<Dim> point = seat.at.position + moved;
  auto [gap, normal] = tool.distance(point);
  gap -= slack_.at(&tool);
  if (body_.problem.solid.finite_strain) return Touch{normal, gap};  // the surface turns to follow the tool
  const std::optional<Vector<Dim>> direction = tool.push(point, seat.at.normal);
  return direction ? std::optional(Touch{*direction, gap / dot(*direction, normal)}) : std::nullopt;
}

template <std::size_t Dim>
bool Seats<Dim>::is_first(const Tool<Dim>& tool, const Seat<Dim>& seat) const {
  constexpr double rounding = 1e-9;
  return tool.distance(seat.at.position).gap < tool.first_gap + slack_.at(&tool) + rounding * body_.problem.extent;
}

template <std::size_t Dim>
std::vector<const Seat<Dim>*> Seats<Dim>::near(const Tool<Dim>& tool, const Instant& instant, std::span<const double> u,
                                               double margin) const {
  const Vector<Dim> travel = tool.displacement(instant);
  std::vector<const Seat<Dim>*> found;
  for (const Seat<Dim>& seat : surface_)
    if (const std::optional<Touch> state = touch(tool, travel, seat, u);
        state && (state->gap < margin * seat.depth || is_first(tool, seat)))
      found.push_back(&seat);
  return found;
}

template <std::size_t Dim>
std::vector<std::uint8_t> Seats<Dim>::pressed_nodes(const Tool<Dim>& tool, const Instant& instant,
                                                    std::span<const double> u) const {
  std::vector<std::uint8_t> marks(body_.space.nodes.points.size(), 0);
  for (const Seat<Dim>* seat : near(tool, instant, u, pressed_within)) marks[seat->node] = 1;
  body_.space.nodes.halo.unite(marks);
  return marks;
}

template <std::size_t Dim>
std::vector<std::uint8_t> Seats<Dim>::held(const Instant& instant, std::span<const double> u) const {
  std::vector<std::uint8_t> marks = body_.space.fixed;
  for (const Boundary<Dim>& boundary : body_.problem.boundaries) {
    if (!boundary.tool) continue;
    const std::vector<std::uint8_t> pressed = pressed_nodes(*boundary.tool, instant, u);
    for (std::size_t i = 0; i < marks.size(); ++i) marks[i] |= pressed[i / Dim];
  }
  return marks;
}

template <std::size_t Dim>
Vector<Dim> Seats<Dim>::force(std::size_t boundary, const Instant& instant, std::span<const double> u,
                              std::span<const double> support) const {
  Vector<Dim> total{};
  for (const Seat<Dim>& seat : sliding_[boundary])
    total += slide(boundary, seat, instant).template force<Dim>(u) * seat.at.normal;
  if (boundary >= body_.problem.boundaries.size()) return total;
  const std::optional<Tool<Dim>>& tool = body_.problem.boundaries[boundary].tool;
  if (!tool) return total;
  // The balance of the nodes gives this force far more exactly than the gaps times the bearings' stiffness would.
  const std::vector<std::uint8_t> pressed = pressed_nodes(*tool, instant, u);
  for (std::size_t i = 0; i < support.size(); ++i)
    if (pressed[i / Dim] != 0 && body_.space.nodes.halo.owned[i / Dim] != 0 && body_.space.fixed[i] == 0)
      total[i % Dim] += support[i];
  return total;
}

template <std::size_t Dim>
double Seats<Dim>::work(const Instant& instant, const Instant& other, std::span<const double> u,
                        std::span<const double> support) const {
  if (!body_.problem.surface) return 0;
  double sum = 0;
  for (std::size_t boundary = 0; boundary < body_.problem.boundaries.size(); ++boundary) {
    for (const Seat<Dim>& seat : sliding_[boundary])
      sum += slide(boundary, seat, instant).template force<Dim>(u) * slide(boundary, seat, other).offset;
    if (const std::optional<Tool<Dim>>& tool = body_.problem.boundaries[boundary].tool)
      sum += dot(force(boundary, instant, u, support), tool->displacement(other));
  }
  return body_.mesh.comm().sum(sum);
}

template class Seats<2>;
template class Seats<3>;

}  // namespace amrc
