#include "shapes/shape.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numbers>

#include "mesh/subdivide.hpp"
#include "shapes/outline.hpp"

namespace amrc {
namespace {

Outline outline_of(const ShapeSpec& shape) {
  return shape.kind == ShapeKind::cylinder ? cylinder_outline(shape) : plate_outline(shape);
}

class ShapeMesher {
 public:
  ShapeMesher(const ShapeSpec& shape, const Parameters& parameters)
      : outline_(outline_of(shape)), size_(shape.size, parameters, Variables::position) {}

  /// A size that varies is reached by halving a coarse mesh, which is chosen so that the finest cells come out right.
  [[nodiscard]] MeshData mesh() const {
    if (size_.is_constant()) return with_groups(fill(size_at({})));
    constexpr double samples_across = 40;
    const MeshData probe = fill(std::ranges::max(outline_.extent) / samples_across);
    std::vector<double> sizes(probe.points.size());
    std::ranges::transform(probe.points, sizes.begin(), [&](const Vector<3>& point) { return size_at(point); });
    double start = std::ranges::min(sizes);
    while (2 * start <= 1.001 * std::min(std::ranges::max(sizes), outline_.coarsest_size)) start *= 2;
    MeshData mesh = with_groups(fill(start));
    while (mesh.dimension == 2 ? halve<2>(mesh) : halve<3>(mesh)) mesh = with_groups(std::move(mesh));
    return mesh;
  }

 private:
  [[nodiscard]] double size_at(std::span<const double> point) const {
    const double size = size_(point);
    if (size > 0) return size;
    throw InputError(
        {size_.where(), fmt::format("is {:g} at ({:g})", size, fmt::join(point, ", ")), "Keep it above 0"});
  }

  void limit(double cells) const {
    if (constexpr double most_cells = 5e7; cells > most_cells)
      throw InputError(
          {size_.where(), fmt::format("would give {:.2g} cells", cells), "Use a larger size, and check the units"});
  }

  [[nodiscard]] MeshData fill(double size) const {
    double cells = outline_.extent.size() == 2 ? 2.3 : 8.5;  // per square or cube of that size
    for (const double length : outline_.extent) cells *= length / size + 1;
    limit(cells);
    return outline_.fill(size);
  }

  /// Halves the cells that are larger than asked for, to the nearest power of two. False if there are none.
  template <std::size_t Dim>
  bool halve(MeshData& data) const {
    const BaseMesh<Dim> base(data);
    std::vector<std::uint8_t> levels(base.cells.size());
    for (std::size_t cell = 0; cell < levels.size(); ++cell) {
      const Corners<Dim> corners = base.corners(cell);
      double wanted = size_at(centroid(corners));
      for (std::size_t a = 0; a <= Dim; ++a)
        for (std::size_t b = a; b <= Dim; ++b) wanted = std::min(wanted, size_at(0.5 * (corners[a] + corners[b])));
      levels[cell] = base.geometry(cell).size() > std::numbers::sqrt2 * wanted;
    }
    const auto halved = static_cast<double>(std::ranges::count(levels, 1));
    if (halved == 0) return false;
    limit(static_cast<double>(levels.size()) + std::ldexp(halved, Dim));
    data = subdivide(base, levels);
    data.groups.clear();
    return true;
  }

  [[nodiscard]] MeshData with_groups(MeshData mesh) const {
    mesh.source = "the shape";
    for (const std::string& name : outline_.sides)
      mesh.groups.push_back(
          {.name = name, .number = static_cast<int>(mesh.groups.size()) + 1, .dimension = mesh.dimension - 1});
    const auto width = static_cast<std::size_t>(mesh.dimension) + 1;
    const Incidence cells(mesh.cells, width, mesh.points.size());
    std::vector<int> facet(width - 1);
    std::vector<Vector<3>> corners(width - 1);
    for (std::size_t opposite = 0; opposite < mesh.cells.size(); ++opposite) {
      for (std::size_t a = 1; a < width; ++a)
        facet[a - 1] = mesh.cells[opposite / width * width + (opposite + a) % width];
      if (cells.count(facet) > 1) continue;
      std::ranges::transform(facet, corners.begin(), [&](int vertex) { return mesh.points[vertex]; });
      const std::size_t side = outline_.side_of(corners);
      for (const int vertex : facet) {
        mesh.groups[side].vertices.push_back(vertex);
        outline_.snap(side, mesh.points[vertex]);
      }
    }
    std::erase_if(mesh.groups, [](const Group& group) { return group.vertices.empty(); });
    return mesh;
  }

  Outline outline_;
  Expression size_;
};

}  // namespace

MeshData make_shape(const ShapeSpec& shape, const Parameters& parameters) {
  return ShapeMesher(shape, parameters).mesh();
}

std::vector<double> shape_extent(const ShapeSpec& shape) { return outline_of(shape).extent; }

}  // namespace amrc
