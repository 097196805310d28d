#include <gtest/gtest.h>

#include "adapt/transfer.hpp"
#include "mesh/bisection.hpp"
#include "support/meshes.hpp"

namespace amrc::test {
namespace {

/// Coarsens around a straight crack, first in part and then wholly. No cell with stiffness may span it afterwards, and
/// the band may reach no further than the base cells that it crosses.
template <std::size_t Dim>
void check_band(unsigned seed) {
  const int divisions = Dim == 2 ? 12 : 5;
  const BaseMesh<Dim> base(grid(Dim, {divisions, divisions, divisions}, 0.2, seed));
  const std::vector<std::uint8_t> levels(base.cells.size(), 2);
  const auto fine_up_to = [&](double x) {
    return refine<Dim>(
        base, {{0, static_cast<int>(levels.size())}}, {}, levels,
        [x](const Vector<Dim>& centre, double radius, bool /*is_last*/) { return centre[0] - radius < x; });
  };
  const auto height = [&](const Vector<Dim>& point) {
    return point[1] - 0.41 - 0.07 * seed * (point[0] - point[Dim - 1] / 2);
  };
  const auto spans = [&](const Corners<Dim>& corners) {
    const auto [low, high] = std::ranges::minmax(corners, {}, height);
    return height(low) < 0 && height(high) > 0;
  };

  Mesh<Dim> mesh = fine_up_to(2);
  std::vector<std::uint8_t> broken(mesh.cells.size());
  std::vector<double> v(mesh.points.size(), 1);
  for (std::size_t cell = 0; cell < broken.size(); ++cell) {
    broken[cell] = spans(mesh.corners(cell));
    for (const int node : mesh.cells[cell]) v[node] *= 1 - broken[cell];
  }
  for (const double x : {0.5, -1.0}) {
    const Mesh<Dim> next = fine_up_to(x);
    const Transfer<Dim> transfer(mesh, next);
    v = transfer(v);
    const std::vector<std::uint8_t> severed = transfer.severed_nodes(broken);
    for (std::size_t node = 0; node < v.size(); ++node) v[node] *= 1 - severed[node];
    mesh = next;
    broken.assign(mesh.cells.size(), 0);
    for (std::size_t cell = 0; cell < broken.size(); ++cell) {
      broken[cell] = spans(mesh.corners(cell));
      ASSERT_TRUE(broken[cell] == 0 || std::ranges::max(at_nodes(v, mesh.cells[cell])) == 0);
    }
  }
  for (std::size_t node = 0; node < v.size(); ++node)
    EXPECT_TRUE(v[node] > 0 || std::ranges::any_of(base.cell_incidence.around(mesh.keys[node].vertices[0]),
                                                   [&](int cell) { return spans(base.corners(cell)); }));
}

TEST(Severing, TheCoarseBandIsClosedAndNoWiderThanNeeded) {
  for (unsigned seed = 0; seed < 4; ++seed) {
    check_band<2>(seed);
    check_band<3>(seed);
  }
}

}  // namespace
}  // namespace amrc::test
