#include <fmt/format.h>

#include "mesh/box_tree.hpp"
#include "mesh/simplex.hpp"
#include "readers/spatial_fields.hpp"

namespace amrc {
namespace {

/// It goes by position, so it needs to know nothing of how the mesh is ordered and refined later.
template <std::size_t Dim>
class CellField {
 public:
  CellField(const MeshData& mesh, const CellArray& array, std::size_t component, Location where)
      : where_(std::move(where)), corners_(array.cells.size() / (Dim + 1)) {
    std::vector<BoundingBox<Dim>> boxes;
    for (std::size_t cell = 0; cell < corners_.size(); ++cell) {
      for (std::size_t a = 0; a <= Dim; ++a)
        std::copy_n(mesh.points[array.cells[cell * (Dim + 1) + a]].begin(), Dim, corners_[cell][a].begin());
      values_.push_back(array.values[cell * array.components + component]);
      margin_ = std::max(margin_, rounding * norm(boxes.emplace_back(corners_[cell]).sides()));
    }
    tree_ = BoxTree<Dim>(boxes);
  }

  double operator()(std::span<const double> position) const {
    Vector<Dim> point{};
    std::copy_n(position.begin(), std::min(Dim, position.size()), point.begin());
    int holder = -1;
    double deepest = -rounding;
    tree_.for_each_near(point, margin_, [&](int cell) {
      if (const double depth = std::ranges::min(barycentric(corners_[cell], point)); depth > deepest) {
        deepest = depth;
        holder = cell;
      }
    });
    if (holder >= 0) return values_[holder];
    throw InputError(
        {where_, fmt::format("the array has no value at ({:g})", fmt::join(point, ", ")), "Give one for each cell"});
  }

 private:
  static constexpr double rounding = 1e-6;  // of a cell's size

  Location where_;
  std::vector<Corners<Dim>> corners_;
  std::vector<double> values_;
  double margin_ = 0;
  BoxTree<Dim> tree_;
};

template <std::size_t Dim>
SpatialField shared_field(CellField<Dim> field) {
  return [shared = std::make_shared<CellField<Dim>>(std::move(field))](std::span<const double> position) {
    return (*shared)(position);
  };
}

}  // namespace

SpatialField cell_field(const FieldSource& source, const MeshData& mesh) {
  const auto& [name, where] = source.array;
  const auto array = std::ranges::find(mesh.arrays, name, &CellArray::name);
  if (array == mesh.arrays.end()) {
    std::vector<std::string> known;
    std::ranges::transform(mesh.arrays, std::back_inserter(known), &CellArray::name);
    throw InputError({where, fmt::format("{} has no array of cells \"{}\"", mesh.source, name),
                      known.empty() ? "Use a VTK, XDMF or Gmsh file with data on its cells, and not on its points"
                                    : suggest(name, known)});
  }
  const std::size_t component = std::max(source.component.value, 1) - 1;
  if (component >= array->components || (source.component.value == 0 && array->components > 1))
    throw InputError({source.component.where, fmt::format("the array has {} component(s)", array->components),
                      fmt::format("Choose one from 1 to {}", array->components)});
  return mesh.dimension == 2 ? shared_field(CellField<2>(mesh, *array, component, where))
                             : shared_field(CellField<3>(mesh, *array, component, where));
}

}  // namespace amrc
