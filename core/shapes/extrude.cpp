#include <algorithm>

#include "shapes/outline.hpp"

namespace amrc {

MeshData extrude(const Triangulation& section, double length, double size,
                 const std::function<Vector<3>(const Vector<2>& point, double share)>& place) {
  const double height = std::sqrt(2.0 / 3) * size;  // gives each cell the volume of a regular one of that size
  const int layers = std::max(1, static_cast<int>(std::lround(length / height)));
  const auto stride = static_cast<int>(section.points.size());
  MeshData mesh{.dimension = 3};
  for (int layer = 0; layer <= layers; ++layer)
    for (const Vector<2>& point : section.points)
      mesh.points.push_back(place(point, static_cast<double>(layer) / layers));
  for (Cell<2> triangle : section.triangles) {
    std::ranges::sort(triangle);  // each side's diagonal rises from its lower vertex, so neighbours agree
    for (int first = 0; first < layers * stride; first += stride) {
      const int a = first + triangle[0];
      const int b = first + triangle[1];
      const int c = first + triangle[2];
      mesh.cells.insert(mesh.cells.end(),
                        {a, b, c, c + stride, a, b, b + stride, c + stride, a, a + stride, b + stride, c + stride});
    }
  }
  return mesh;
}

}  // namespace amrc
