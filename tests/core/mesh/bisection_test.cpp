// Properties of refinement and transfer under random windows, on however many ranks the test is run.

#include "mesh/bisection.hpp"

#include <gtest/gtest.h>

#include <map>
#include <random>

#include "adapt/transfer.hpp"
#include "mesh/migration.hpp"
#include "problem/place.hpp"
#include "support/meshes.hpp"

namespace amrc::test {
namespace {

template <class Size>
class Bisection : public testing::Test {
 protected:
  static constexpr std::size_t dim = Size::value;
  using Keys = std::array<NodeKey<dim>, dim + 1>;

  struct Trial {
    explicit Trial(unsigned seed)
        : random(seed),
          base(grid(dim, dim == 2 ? std::array{9, 7, 0} : std::array{3, 4, 3}, seed % 2 * 0.2, seed)),
          levels(base.cells.size()) {
      for (std::uint8_t& level : levels) level = (dim == 2 ? 2 : 1) + random() % 2;
    }

    Window<dim> random_window() {
      Vector<dim> middle{};
      for (double& coordinate : middle) coordinate = std::uniform_real_distribution<double>(0, 1)(random);
      return [middle](const Vector<dim>& centre, double radius, bool /*is_last*/) {
        return norm(centre - middle) < 0.15 + radius;
      };
    }

    [[nodiscard]] Mesh<dim> refined(const Window<dim>& window, const Communicator& comm = Communicator::world()) const {
      return refine(base, Partition::balanced(std::vector<double>(levels.size(), 1), comm.size()), comm, levels,
                    window);
    }

    std::mt19937 random;
    BaseMesh<dim> base;
    std::vector<std::uint8_t> levels;
  };

  static std::vector<Keys> all_cells(const Mesh<dim>& mesh) {
    std::vector<Keys> cells;
    cells.reserve(mesh.cells.size());
    for (const Cell<dim>& cell : mesh.cells) cells.push_back(at_nodes(mesh.keys, cell));
    return mesh.comm().all_gather(cells);
  }

  /// The number of facets that only one cell has. A hanging node would add to those of the boundary.
  static std::int64_t open_facets(const Mesh<dim>& mesh) {
    std::map<std::vector<NodeKey<dim>>, int> uses;
    for (Keys cell : all_cells(mesh)) {
      std::ranges::sort(cell);
      for (std::size_t opposite = 0; opposite <= dim; ++opposite) {
        std::vector facet(cell.begin(), cell.end());
        facet.erase(facet.begin() + static_cast<int>(opposite));
        ++uses[facet];
      }
    }
    return std::ranges::count_if(uses, [](const auto& entry) { return entry.second != 2; });
  }

  /// 1 for a regular simplex.
  static double quality(const Corners<dim>& corners) {
    double longest = 0;
    for (const Vector<dim>& a : corners)
      for (const Vector<dim>& b : corners) longest = std::max(longest, norm(a - b));
    return CellGeometry<dim>::of(corners).size() / longest;
  }
};

using Dimensions = testing::Types<std::integral_constant<std::size_t, 2>, std::integral_constant<std::size_t, 3>>;
TYPED_TEST_SUITE(Bisection, Dimensions, );

TYPED_TEST(Bisection, IsConformingAndTheSameOnAnyNumberOfRanks) {
  for (unsigned seed = 0; seed < 6; ++seed) {
    typename TestFixture::Trial trial(seed);
    const auto window = trial.random_window();
    const auto mesh = trial.refined(window);
    EXPECT_TRUE(this->all_cells(mesh) == this->all_cells(trial.refined(window, {})));
    EXPECT_EQ(this->open_facets(mesh), mesh.comm().count(boundary_facets(mesh, trial.base).size()));
    EXPECT_EQ(mesh.comm().count(std::ranges::count(mesh.halo.owned, 1)), trial.refined(window, {}).points.size());
  }
}

TYPED_TEST(Bisection, FillsTheWindowWithWellShapedCellsOfTheSameVolume) {
  for (unsigned seed = 0; seed < 6; ++seed) {
    typename TestFixture::Trial trial(seed);
    const auto window = trial.random_window();
    const Mesh<TestFixture::dim> mesh = trial.refined(window);
    double volume = 0;
    for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell) {
      const Corners<TestFixture::dim> corners = mesh.corners(cell);
      volume += CellGeometry<TestFixture::dim>::of(corners).volume;
      EXPECT_GT(this->quality(corners), 0.5 * this->quality(trial.base.corners(mesh.parents[cell])));
      EXPECT_TRUE(!window(centroid(corners), 0, true) || mesh.levels[cell] >= trial.levels[mesh.parents[cell]]);
    }
    EXPECT_NEAR(mesh.comm().sum(volume), 1, 1e-12);
    EXPECT_GT(mesh.comm().count(mesh.cells.size()), trial.base.cells.size());
  }
}

TYPED_TEST(Bisection, GroupsFollowTheirParents) {
  const typename TestFixture::Trial trial(1);
  const Mesh<TestFixture::dim> mesh = trial.refined(
      [](const Vector<TestFixture::dim>& centre, double radius, bool /*is_last*/) { return centre[0] < 0.3 + radius; });
  const Place<TestFixture::dim> top({.groups = {{"top"}}}, trial.base, {});
  const Place<TestFixture::dim> corner({.condition = Formula{"x == 0 || y == 0"}}, trial.base, {});
  for (std::size_t node = 0; node < mesh.points.size(); ++node) {
    const Vector<TestFixture::dim>& point = mesh.points[node];
    EXPECT_EQ(top.has_node(mesh.keys[node], point), point[1] == 1);
    EXPECT_EQ(corner.has_node(mesh.keys[node], point), point[0] == 0 || point[1] == 0);
  }
}

TYPED_TEST(Bisection, LinearFieldsAreTransferredExactly) {
  const auto sample = [](const Mesh<TestFixture::dim>& mesh) {
    std::vector<double> values;
    for (const Vector<TestFixture::dim>& point : mesh.points)
      values.insert(values.end(), {1 + 2 * point[0] - 3 * point[TestFixture::dim - 1], point[1]});
    return values;
  };
  for (unsigned seed = 0; seed < 6; ++seed) {
    typename TestFixture::Trial trial(seed);
    const Mesh<TestFixture::dim> from = trial.refined(trial.random_window());
    const Mesh<TestFixture::dim> to = trial.refined(trial.random_window());
    const std::vector<double> carried = Transfer<TestFixture::dim>(from, to)(sample(from), 2);
    const std::vector<double> exact = sample(to);
    for (std::size_t i = 0; i < exact.size(); ++i) EXPECT_NEAR(carried[i], exact[i], 1e-13);
  }
}

TYPED_TEST(Bisection, FieldsFollowTheirCellsIntoAnotherPartition) {
  typename TestFixture::Trial trial(3);
  const auto window = trial.random_window();
  const auto from = trial.refined(window);
  std::vector<double> weights(trial.levels.size(), 1);
  std::fill_n(weights.begin(), 10, 100);
  const auto to =
      refine(trial.base, Partition::balanced(weights, from.comm().size()), from.comm(), trial.levels, window);
  const auto sample = [](const auto& mesh) {
    std::vector<double> values;
    for (const auto& point : mesh.points) values.insert(values.end(), point.begin(), point.end());
    return values;
  };
  EXPECT_EQ(migrate(from, to, sample(from), TestFixture::dim), sample(to));
}

}  // namespace
}  // namespace amrc::test
