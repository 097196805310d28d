#include "physics/finite_tangent.hpp"

#include "adapt/remesher.hpp"
#include "fem/conditions.hpp"
#include "support/simulate.hpp"

namespace amrc::test {
namespace {

/// Keeps what a solver would get.
struct Recorder final : LinearSolver {
  void analyse(const Sparsity& /*sparsity*/) override {}
  bool solve(std::span<double> /*values*/, Accuracy /*accuracy*/) override { return false; }
  bool factor(const CellMatrices& matrices) override {
    stamps.assign(matrices.stamps.begin(), matrices.stamps.end());
    matrices.write(0, first_matrix);
    return true;
  }

  std::vector<std::uint64_t> stamps;
  std::vector<double> first_matrix = std::vector<double>(12UL * 12);
};

TEST(FiniteTangent, RoundingKeepsTheMatricesOfCellsThatHardlyMove) {
  const Case spec = parse(rubber_strip(), {});
  const Problem<2> problem(spec, load_mesh(spec));
  const Body<2> body(problem, Remesher<2>(problem, {}).first_mesh());
  const std::vector<double> intact(body.cell_count(), 1);
  const auto tangent_at = [&](double strain, bool rounded) {
    std::vector<double> u;
    for (const Vector<2>& point : body.space.nodes.points) u.insert(u.end(), {0, strain * point[1]});
    FiniteTangent<2> tangent(body, body.all_cells());
    Recorder recorder;
    EXPECT_TRUE(rounded ? tangent.factor_rounded(recorder, u, intact, 0.01)
                        : tangent.factor(recorder, u, intact, {}, 0));
    return std::pair(recorder.stamps, recorder.first_matrix);
  };
  const auto [stamps, matrix] = tangent_at(0.102, true);
  EXPECT_EQ(tangent_at(0.099, true), std::pair(stamps, matrix));
  EXPECT_NE(tangent_at(0.108, true).first[0], stamps[0]);
  EXPECT_THAT(matrix, testing::Pointwise(testing::DoubleNear(0.01 * std::ranges::max(matrix)),
                                         tangent_at(0.102, false).second));
}

}  // namespace
}  // namespace amrc::test
