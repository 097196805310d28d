#include <fmt/format.h>

#include <algorithm>

#include "shapes/outline.hpp"
#include "shapes/rectangle.hpp"

namespace amrc {
namespace {

void check_coordinates(const ShapeSpec& shape, std::size_t dimension) {
  for (const Coordinates* corner : {&shape.from, &shape.to})
    if (corner->value.size() != dimension)
      throw InputError(
          {corner->where, fmt::format("this shape has {} dimensions", dimension), "Give that many coordinates"});
  for (std::size_t i = 0; i < dimension; ++i)
    if (shape.to.value[i] <= shape.from.value[i])
      throw InputError({shape.to.where, "the shape is empty", "Make each coordinate larger than that of mesh.from"});
  for (const NotchSpec& notch : shape.notches) {
    const std::vector<double>& from = notch.from.value;
    const std::vector<double>& to = notch.to.value;
    if (from.size() == 2 && to.size() == 2) continue;
    const bool goes_through = dimension == 3 && from.size() == to.size() &&
                              (from[2] == to[2] || (std::min(from[2], to[2]) <= shape.from.value[2] &&
                                                    std::max(from[2], to[2]) >= shape.to.value[2]));
    if (!goes_through)
      throw InputError({notch.to.where, "a notch goes right through the thickness", "Give both ends as [x, y]"});
  }
}

MeshData fill_box(const ShapeSpec& shape, double size) {
  const Triangulation section = fill_rectangle(shape, size);
  if (shape.kind == ShapeKind::box) {
    const double back = shape.from.value[2];
    const double front = shape.to.value[2];
    return extrude(section, front - back, size, [&](const Vector<2>& point, double share) {
      return Vector<3>{point[0], point[1], std::lerp(back, front, share)};
    });
  }
  MeshData mesh{.dimension = 2};
  for (const Vector<2>& point : section.points) mesh.points.push_back({point[0], point[1], 0});
  for (const Cell<2>& triangle : section.triangles)
    mesh.cells.insert(mesh.cells.end(), triangle.begin(), triangle.end());
  return mesh;
}

}  // namespace

Outline box_outline(const ShapeSpec& shape) {
  const std::size_t dimension = shape.kind == ShapeKind::box ? 3 : 2;
  check_coordinates(shape, dimension);
  Outline outline{.fill = [&shape](double size) { return fill_box(shape, size); },
                  .sides = {"left", "right", "bottom", "top", "back", "front"}};
  for (std::size_t i = 0; i < dimension; ++i) outline.extent.push_back(shape.to.value[i] - shape.from.value[i]);
  outline.coarsest_size = std::ranges::min(outline.extent);
  outline.sides.resize(2 * dimension);
  outline.sides.emplace_back("notches");
  outline.side_of = [&shape, dimension](std::span<const Vector<3>> corners) {
    for (std::size_t side = 0; side < 2 * dimension; ++side) {
      const double level = (side % 2 == 0 ? shape.from : shape.to).value[side / 2];
      if (std::ranges::all_of(corners, [&](const Vector<3>& corner) { return corner[side / 2] == level; })) return side;
    }
    return 2 * dimension;
  };
  return outline;
}

}  // namespace amrc
