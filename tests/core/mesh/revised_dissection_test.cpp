#include "mesh/revised_dissection.hpp"

#include <gtest/gtest.h>

#include <numeric>

#include "linear/elimination_tree.hpp"
#include "mesh/bisection.hpp"
#include "support/meshes.hpp"

namespace amrc::test {
namespace {

/// The unit square, refined along x = 0.5 or y = 0.5 up to a length.
Mesh<2> with_band(std::size_t axis, double length) {
  const BaseMesh<2> base(grid(2, {8, 8}));
  return refine<2>(base, Partition::balanced(std::vector<double>(base.cells.size(), 1), 1), {},
                   std::vector<std::uint8_t>(base.cells.size(), 7), [&](const Vector<2>& centre, double radius, bool) {
                     return std::abs(centre[axis] - 0.5) < radius && centre[1 - axis] < length;
                   });
}

std::vector<Front> fronts_of(const Mesh<2>& mesh, std::span<const DissectionCode> codes,
                             std::span<const int> order = {}) {
  std::vector<int> cells(mesh.cells.size());
  std::iota(cells.begin(), cells.end(), 0);
  return build_elimination_tree({.nodes_per_cell = 3,
                                 .cells = cells,
                                 .nodes = mesh.cell_nodes(),
                                 .codes = codes,
                                 .order = order,
                                 .fixed = std::vector<std::uint8_t>(mesh.points.size())})
      .fronts;
}

std::size_t largest_of(const std::vector<Front>& fronts) {
  std::size_t largest = 0;
  for (const Front& front : fronts) largest = std::max(largest, front.unknowns.size());
  return largest;
}

TEST(RevisedDissection, NoCutRunsAlongARefinedBand) {
  for (const std::size_t axis : {0, 1}) {
    const Mesh<2> mesh = with_band(axis, 1);
    const RevisedDissection revised(mesh);
    const std::vector<Front> fronts = fronts_of(mesh, revised.codes, revised.order);
    EXPECT_GT(largest_of(fronts_of(mesh, mesh.codes)), 500);
    EXPECT_LT(largest_of(fronts), 150);
    EXPECT_EQ(std::transform_reduce(fronts.begin(), fronts.end(), 0, std::plus(), std::mem_fn(&Front::pivots)),
              std::ssize(mesh.points));
  }
}

TEST(RevisedDissection, MostFrontsStayWhenTheBandGrows) {
  const auto fronts_at = [](double length) {
    const Mesh<2> mesh = with_band(0, length);
    const RevisedDissection revised(mesh);
    return fronts_of(mesh, revised.codes, revised.order);
  };
  const std::vector<Front> before = fronts_at(0.8);
  const std::vector<Front> after = fronts_at(0.82);
  const auto kept = std::ranges::count_if(
      after, [&](const Front& front) { return std::ranges::count(before, front.layout, &Front::layout) > 0; });
  EXPECT_GT(kept, 9 * std::ssize(after) / 10);
}

}  // namespace
}  // namespace amrc::test
