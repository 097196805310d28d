#include "readers/fit.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "mesh/subdivide.hpp"

namespace amrc {
namespace {

// In units of ε. A mesher that is asked for 2ε scatters about it, so such a mesh is left alone.
constexpr double tolerated_size = 2.5;
constexpr double wanted_size = 2.05;
constexpr double most_cells = 2e7;

template <std::size_t Dim>
double largest_size(const MeshData& mesh) {
  CellGeometry<Dim> largest{};
  for (std::size_t first = 0; first < mesh.cells.size(); first += Dim + 1) {
    Corners<Dim> corners{};
    for (std::size_t a = 0; a <= Dim; ++a)
      std::copy_n(mesh.points[mesh.cells[first + a]].begin(), Dim, corners[a].begin());
    largest.volume = std::max(largest.volume, std::abs(CellGeometry<Dim>::of(corners).volume));
  }
  return largest.size();
}

template <std::size_t Dim>
MeshData fit(MeshData mesh, const Located<double>& length) {
  const double largest = largest_size<Dim>(mesh) / length.value;
  if (largest <= tolerated_size) return mesh;
  const BaseMesh<Dim> base(std::move(mesh));
  std::vector<std::uint8_t> levels(base.cells.size());
  double cells = 0;
  for (std::size_t cell = 0; cell < levels.size(); ++cell) {
    const double size = base.geometry(cell).size() / length.value;
    const double level = std::max(0.0, std::ceil(std::log2(size / wanted_size)));
    levels[cell] = static_cast<std::uint8_t>(std::min(level, 100.0));
    cells += std::exp2(Dim * level);
  }
  if (cells > most_cells)
    throw InputError(
        {length.where,
         fmt::format("{} has cells of up to {:.3g} times this length, and would need {:.2g} cells to fit it",
                     base.source, largest, cells),
         "Check that both have the same unit (mesh.scale converts), or use a larger length. If the mesh is "
         "fine wherever a crack may run, set mesh.fit = false"});
  mesh = subdivide(base, levels);
  mesh.notes.push_back(
      {length.where,
       fmt::format("{} has cells of up to {:.3g} times this length, so it was refined to fit: from {} to {} cells",
                   base.source, largest, levels.size(), mesh.cells.size() / (Dim + 1)),
       "If it is fine wherever a crack may run, mesh.fit = false keeps it as it is"});
  return mesh;
}

}  // namespace

double largest_cell(const MeshData& mesh) {
  return mesh.dimension == 2 ? largest_size<2>(mesh) : largest_size<3>(mesh);
}

MeshData fit_to_length(MeshData mesh, const Located<double>& length) {
  return mesh.dimension == 2 ? fit<2>(std::move(mesh), length) : fit<3>(std::move(mesh), length);
}

}  // namespace amrc
