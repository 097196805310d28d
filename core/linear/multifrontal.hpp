#pragma once

#include <unordered_map>

#include "linear/dense.hpp"
#include "linear/elimination_tree.hpp"

namespace amrc {

/// Cholesky factorisation on one rank, along the mesh's own dissection tree. Two things set it apart from a library's:
/// it can stop short of the kept unknowns, which leaves their Schur complement; and after a change, even of the mesh,
/// it recomputes only the fronts between the changed cells and the root.
class Multifrontal final : public LinearSolver {
 public:
  void analyse(const Sparsity& sparsity) override;
  [[nodiscard]] bool factor(const CellMatrices& matrices) override;
  bool solve(std::span<double> values, Accuracy accuracy) override;

  /// The matrix that remains on the kept unknowns.
  [[nodiscard]] DenseBlock schur_complement() const;

  /// The first half of a solve. It leaves the right-hand side of the Schur complement at the kept unknowns.
  void forward(std::span<double> values);

  /// The second half, once the kept unknowns hold their solution.
  void backward(std::span<double> values, Accuracy accuracy = Accuracy::full);

  /// Frees the factors.
  void release() {
    fronts_ = {};
    factors_ = std::vector<Factor>();
  }

 private:
  struct Factor {
    std::uint64_t stamp = 0;  ///< of all that it was computed from; 0 if it is not valid
    std::vector<double> panel{};
    std::vector<double> update{};
  };

  [[nodiscard]] std::uint64_t stamp_of(const Front& front, std::span<const std::uint64_t> cell_stamps) const;
  [[nodiscard]] bool compute(int index, const CellMatrices& matrices);
  std::span<double> gather(const std::vector<int>& unknowns, std::span<const double> values);

  std::vector<Front> fronts_;
  std::vector<Factor> factors_;
  std::unordered_map<std::uint64_t, Factor> earlier_;  ///< from before the last analysis
  std::vector<int> cells_;
  std::vector<int> fixed_;
  std::uint64_t unique_stamp_ = 0;
  FrontMatrix matrix_;
  std::vector<double> cell_matrix_;
  std::vector<double> scratch_;
};

}  // namespace amrc
