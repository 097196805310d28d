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

}  // namespace

template <std::size_t Dim>
Tool<Dim>::Tool(const BoundarySpec& spec, const BaseMesh<Dim>& base, const Parameters& parameters)
    : centre(point_from<Dim>(spec.tool->centre)), radius_(spec.tool->radius), protect_(spec.tool->protect) {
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
  first_gap_ = std::ranges::min(gaps);
  const double extent = norm(BoundingBox<Dim>(base.points).sides());
  constexpr double most_overlap = 0.02;  // of the body's extent or the tool's radius; more is no press fit
  if (-first_gap_ > most_overlap * (is_flat() ? extent : radius_))
    throw InputError({spec.tool->centre.where, fmt::format("the tool starts {:.3g} deep in the body", -first_gap_),
                      "Place it so that it touches the surface"});
  constexpr double rounding = 1e-7;
  for (int vertex = 0; vertex < std::ssize(gaps); ++vertex)
    if (gaps[vertex] < first_gap_ + rounding * extent) nearest.push_back(vertex);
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
