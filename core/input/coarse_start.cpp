#include "input/coarse_start.hpp"

#include <algorithm>

namespace amrc {
namespace {

bool is_corner_of_box(const Case& spec, const std::vector<double>& point) {
  const std::vector<double>& from = spec.shape.from.value;
  const std::vector<double>& to = spec.shape.to.value;
  if (from.size() != point.size() || to.size() != point.size()) return false;
  const double scale = spec.mesh.scale.value;
  for (std::size_t i = 0; i < point.size(); ++i)
    if (point[i] != scale * from[i] && point[i] != scale * to[i]) return false;
  return true;
}

}  // namespace

bool allows_coarse_start(const Case& spec) {
  const auto is_fixed_by_shape = [&](const auto& entry) {
    const Selector& place = entry.selector;
    return !place.condition && (!place.point || is_corner_of_box(spec, place.point->value));
  };
  const auto is_uniform = [&](const MaterialSpec& material) {
    return is_fixed_by_shape(material) && material.fields.empty() && material.grain_size == 0;
  };
  return spec.model.fracture != Fracture::none && spec.adapt.refines_elastic_field && spec.adapt.graded &&
         !spec.model.heat && !spec.model.fatigue && !spec.model.plastic && spec.interfaces.empty() &&
         spec.fields.empty() && std::ranges::all_of(spec.materials, is_uniform) &&
         std::ranges::all_of(spec.boundaries, is_fixed_by_shape);
}

double coarsest_size(const std::vector<double>& sides) {
  return sides[1] / (sides.size() == 2 ? 50 : 15);  // a plate's thickness need not be resolved
}

bool suits_coarse_start(double size, double length) {
  constexpr double least_lengths = 4;
  constexpr double most_lengths = 200;  // beyond it a slip in units is more likely, which the usual size reveals
  return size > least_lengths * length && size <= most_lengths * length;
}

}  // namespace amrc
