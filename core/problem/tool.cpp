#include "problem/tool.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "mesh/bounding_box.hpp"

namespace amrc {
namespace {

template <std::size_t Dim>
Vector<Dim> unit_direction(const Coordinates& given) {
  if (given.value.empty()) return {};
  const Vector<Dim> direction = point_from<Dim>(given);
  if (norm(direction) == 0) throw InputError({given.where, "this is no direction", "Give one like [0, 1]"});
  return (1 / norm(direction)) * direction;
}

/// The least value of a smooth function on a facet, by moving weight from corner to corner in ever smaller amounts.
template <std::size_t Dim, class Function>
double least_on(const std::array<Vector<Dim>, Dim>& corners, const Function& function) {
  constexpr int halvings = 16;
  constexpr std::size_t rounds_per_halving = 3;
  Vector<Dim> weights{1};
  Vector<Dim> point = corners[0];
  double least = function(point);
  for (int halving = 0; halving < halvings; ++halving)
    for (std::size_t move = 0; move < rounds_per_halving * Dim * Dim; ++move) {
      const std::size_t from = move % Dim;
      const std::size_t to = move / Dim % Dim;
      const double amount = std::min(std::ldexp(1, -halving), weights[from]);
      const Vector<Dim> moved = point + amount * (corners[to] - corners[from]);
      const double value = function(moved);
      if (value >= least) continue;
      least = value;
      point = moved;
      weights[from] -= amount;
      weights[to] += amount;
    }
  return least;
}

}  // namespace

template <std::size_t Dim>
Tool<Dim>::Tool(const BoundarySpec& spec, const BaseMesh<Dim>& base, const Parameters& parameters)
    : centre(point_from<Dim>(spec.tool->centre)),
      radius_(spec.tool->radius),
      protect_(spec.tool->protect),
      where_(spec.tool->centre.where) {
  const auto& [shape, where] = spec.tool->shape;
  if (shape != ToolShape::plane && (shape == ToolShape::circle) != (Dim == 2))
    throw InputError(
        {where, fmt::format("the mesh is {}D", Dim), Dim == 2 ? R"(Use "circle")" : R"(Use "sphere" or "cylinder")"});
  direction_ = unit_direction<Dim>(spec.tool->direction);
  for (std::size_t i = 0; i < Dim; ++i)
    motion.push_back(compile_load(spec.displacement[i].value_or(Formula{"0"}), parameters));

  std::vector<double> gaps(base.points.size());
  const auto measure = [&] {
    std::ranges::transform(base.points, gaps.begin(), [&](const Vector<Dim>& point) { return distance(point).gap; });
  };
  measure();
  if (const auto [least, most] = std::ranges::minmax(gaps); is_flat() && least + most < 0) {
    direction_ = -1.0 * direction_;
    measure();
  }
  first_gap = std::ranges::min(gaps);
  constexpr double rounding = 1e-7;
  const double extent = norm(BoundingBox<Dim>(base.points).sides());
  for (int vertex = 0; vertex < std::ssize(gaps); ++vertex)
    if (gaps[vertex] < first_gap + rounding * extent) nearest.push_back(vertex);
}

template <std::size_t Dim>
void Tool<Dim>::approach(const BaseMesh<Dim>& base, const SmoothSurface<Dim>& surface) {
  for (int facet = 0; facet < std::ssize(base.boundary); ++facet) {
    const std::array<Vector<Dim>, Dim> corners = at_nodes(base.points, base.vertices(base.boundary[facet]));
    const auto gap_at = [&](const Vector<Dim>& point) { return distance(surface.above(facet, point).position).gap; };
    if (gap_at(centroid(corners)) < first_gap + Ball<Dim>(base.corners(base.boundary[facet].cell)).radius)
      first_gap = std::min(first_gap, least_on(corners, gap_at));
  }
  constexpr double most_overlap = 0.02;  // of the body's extent or the tool's radius; more is no press fit
  if (-first_gap > most_overlap * (is_flat() ? norm(BoundingBox<Dim>(base.points).sides()) : radius_))
    throw InputError({where_, fmt::format("the tool starts {:.3g} deep in the body", -first_gap),
                      "Place it so that it touches the surface"});
}

template <std::size_t Dim>
typename Tool<Dim>::Distance Tool<Dim>::distance(const Vector<Dim>& point) const {
  const double along = dot(point - centre, direction_);
  if (is_flat()) return {along, direction_};
  const Vector<Dim> arm = point - centre - along * direction_;
  const double length = norm(arm);
  return {length - radius_, length > 0 ? (1 / length) * arm : arm};
}

template class Tool<2>;
template class Tool<3>;

}  // namespace amrc
