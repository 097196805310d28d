#include "linear/multifrontal.hpp"

#include <gtest/gtest.h>

#include <numeric>
#include <random>

#include "mesh/base_mesh.hpp"
#include "support/meshes.hpp"

namespace amrc::test {
namespace {

/// Random positive definite cell matrices on a cube, large enough for both dense kernels, checked by multiplication.
class RandomSystem : public testing::Test {
 protected:
  static constexpr std::size_t block = 3;
  static constexpr std::size_t width = 4 * block;

  RandomSystem() {
    std::iota(seeds.begin(), seeds.end(), 1);
    for (std::size_t i = 0; i < fixed.size(); i += 17) fixed[i] = 1;
    for (std::size_t i = 0; i < rhs.size(); ++i) rhs[i] = fixed[i] != 0 ? 0 : std::sin(double(i));
  }

  void write(int cell, std::span<double> matrix) const {
    std::minstd_rand random(seeds[cell]);
    std::uniform_real_distribution<double> entry(-1, 1);
    for (std::size_t i = 0; i < width; ++i)
      for (std::size_t j = 0; j <= i; ++j)
        matrix[i * width + j] = matrix[j * width + i] = i == j ? diagonal : entry(random);
  }

  /// Analyses and factors cells `first` to `end` - 1, and counts the cell matrices asked for.
  bool factor(Multifrontal& solver, int first, int end, Sparsity sparsity = {}) {
    std::vector<int> cells(end - first);
    std::iota(cells.begin(), cells.end(), first);
    std::vector<int> nodes;
    for (const int cell : cells) nodes.insert(nodes.end(), mesh.cells[cell].begin(), mesh.cells[cell].end());
    solver.analyse({block, 4, cells, nodes, mesh.codes, {}, fixed, sparsity.kept, sparsity.additions});
    written = 0;
    const auto counted = [&](int cell, std::span<double> matrix) {
      ++written;
      write(cell, matrix);
    };
    return solver.factor({counted, std::span(seeds).subspan(first, end - first)});
  }

  [[nodiscard]] double residual(const std::vector<double>& x) const {
    std::vector<double> left = rhs;
    std::vector<double> matrix(width * width);
    for (int cell = 0; cell < cell_count; ++cell) {
      write(cell, matrix);
      const auto unknown = [&](std::size_t i) { return mesh.cells[cell][i / block] * block + i % block; };
      for (std::size_t k = 0; k < matrix.size(); ++k) left[unknown(k / width)] -= matrix[k] * x[unknown(k % width)];
    }
    double largest = 0;
    for (std::size_t i = 0; i < x.size(); ++i) largest = std::max(largest, std::abs(fixed[i] != 0 ? x[i] : left[i]));
    return largest;
  }

  double solve_residual(Multifrontal& solver) const {
    std::vector<double> x = rhs;
    solver.solve(x, Accuracy::full);
    return residual(x);
  }

  BaseMesh<3> mesh{grid(3, {9, 9, 9}, 0.2)};
  int cell_count = static_cast<int>(mesh.cells.size());
  std::vector<std::uint64_t> seeds = std::vector<std::uint64_t>(cell_count);
  std::vector<std::uint8_t> fixed = std::vector<std::uint8_t>(mesh.points.size() * block);
  std::vector<double> rhs = std::vector<double>(fixed.size());
  double diagonal = width;
  int written = 0;
};

TEST_F(RandomSystem, ASmallChangeRedoesFewCellsAndStillSolves) {
  Multifrontal solver;
  ASSERT_TRUE(factor(solver, 0, cell_count));
  EXPECT_EQ(written, cell_count);
  EXPECT_LT(solve_residual(solver), 1e-12);
  seeds[1234] = 99'999;
  ASSERT_TRUE(factor(solver, 0, cell_count));
  EXPECT_GT(written, 0);
  EXPECT_LT(written, cell_count / 20);
  EXPECT_LT(solve_residual(solver), 1e-12);
}

TEST_F(RandomSystem, CondensingAPartGivesTheSolutionOfTheWhole) {
  const int split = cell_count / 7;
  std::vector<std::uint8_t> kept(fixed.size());
  for (int cell = 0; cell < split; ++cell)
    for (const int node : mesh.cells[cell]) std::fill_n(&kept[node * block], block, 1);
  Multifrontal outside;
  Multifrontal inside;
  ASSERT_TRUE(factor(outside, split, cell_count, {.kept = kept}));
  ASSERT_TRUE(factor(inside, 0, split, {.additions = std::array{outside.schur_complement()}}));
  std::vector<double> x = rhs;
  outside.forward(x);
  inside.solve(x, Accuracy::full);
  outside.backward(x);
  EXPECT_LT(residual(x), 1e-12);
}

TEST_F(RandomSystem, ARoughSolveIsExactWhereTheLoadActs) {
  Multifrontal solver;
  ASSERT_TRUE(factor(solver, 0, cell_count));
  constexpr std::size_t loaded = 50;
  std::fill(rhs.begin() + loaded, rhs.end(), 0.0);
  std::vector<double> full = rhs;
  std::vector<double> rough = rhs;
  solver.solve(full, Accuracy::full);
  solver.solve(rough, Accuracy::rough);
  for (std::size_t i = 0; i < loaded; ++i) EXPECT_EQ(rough[i], full[i]) << i;
  EXPECT_GT(std::ranges::count(rough, 0.0), 2 * std::ranges::count(full, 0.0));
}

TEST_F(RandomSystem, AnIndefiniteMatrixIsReported) {
  Multifrontal solver;
  diagonal = 0.1;
  EXPECT_FALSE(factor(solver, 0, cell_count));
}

TEST(FrontMatrix, AddsAPackedTriangleAsItDoesTheSquare) {
  for (const std::vector<int>& positions : {std::vector{4, 5, 0, 1, 7, 8}, std::vector{5, 4, 0, 1, 7, 8}}) {
    std::vector<double> square(36);
    std::vector<double> lower;
    for (std::size_t j = 0; j < 6; ++j)
      for (std::size_t i = j; i < 6; ++i) square[6 * j + i] = square[6 * i + j] = lower.emplace_back(1 + 6 * j + i);
    const auto assembled = [&](const auto add, const std::vector<double>& values) {
      FrontMatrix matrix;
      matrix.reset(9);
      (matrix.*add)(positions, values);
      std::vector<double> panel;
      std::vector<double> update;
      EXPECT_TRUE(matrix.eliminate(0, panel, update));
      return update;
    };
    EXPECT_EQ(assembled(&FrontMatrix::add_packed, lower), assembled(&FrontMatrix::add_square, square));
  }
}

}  // namespace
}  // namespace amrc::test
