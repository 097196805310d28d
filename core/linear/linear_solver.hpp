#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "input/case.hpp"
#include "mesh/ancestry.hpp"
#include "mesh/dissection.hpp"
#include "parallel/halo.hpp"

namespace amrc {

/// A symmetric dense matrix on a few unknowns.
struct DenseBlock {
  std::vector<int> unknowns{};
  std::vector<double> lower{};  ///< the lower triangle, column after column

  /// y += A x, for vectors of all unknowns. Returns x . A x.
  [[nodiscard]] double add_product(std::span<const double> x, std::span<double> y) const;
};

/// The structure of a symmetric matrix that is a sum of cell matrices. Unknown `node * block + i` is component i.
struct Sparsity {
  std::size_t block = 1;
  std::size_t nodes_per_cell = 1;
  std::span<const int> cells{};             ///< the cells that take part, ascending
  std::span<const int> nodes{};             ///< theirs, one cell after another
  std::span<const DissectionCode> codes{};  ///< of all the mesh's cells
  std::span<const int> order{};             ///< those cells by ascending code, or empty if they are so numbered
  std::span<const std::uint8_t> fixed{};    ///< per unknown: left out of the system
  std::span<const std::uint8_t> kept{};     ///< per unknown, or empty: left for a Schur complement. One rank only
  std::span<const DenseBlock> additions{};  ///< added to the matrix. One rank only
  std::span<const double> coordinates{};    ///< per unknown of a displacement, for its rigid motions
  const Ancestry* ancestry = nullptr;       ///< of a displacement's nodes
};

/// The values for a Sparsity.
struct CellMatrices {
  /// Writes the square matrix of a mesh cell.
  std::function<void(int cell, std::span<double> matrix)> write{};

  /// Per cell that takes part, or empty: a hash of its matrix. What has the same hashes as before is not done again.
  std::span<const std::uint64_t> stamps{};
  /// If it is set, it writes by how much a matrix differs from that of the last call, and only `changed` cells do.
  std::function<void(int cell, std::span<double> matrix)> write_change{};
  std::span<const int> changed{};  ///< as places in Sparsity::cells
};

/// Where a solver may save work.
enum class Accuracy {
  full,   ///< for one of a series of similar systems, each of which starts from the last solution
  loose,  ///< for one of such a series that need only get closer, since the next one goes on
  step,   ///< of Newton's method
  rough,  ///< to a few digits, and only at the unknowns whose right-hand side is not 0
};

/// Solves with a positive definite matrix. Every call is collective.
class LinearSolver {
 public:
  LinearSolver() = default;
  LinearSolver(const LinearSolver&) = delete;
  LinearSolver& operator=(const LinearSolver&) = delete;
  virtual ~LinearSolver() = default;

  virtual void analyse(const Sparsity& sparsity) = 0;

  /// False if the matrix is found not to be positive definite.
  [[nodiscard]] virtual bool factor(const CellMatrices& matrices) = 0;

  /// Has an iteration start the next solve of its series from `guess`. The quadratic form x . A x - 2 x . b + `offset`
  /// is twice the potential energy, by whose size it judges its error.
  virtual void start_from(std::span<const double> /*guess*/, double /*offset*/) {}

  /// Turns a right-hand side, complete at shared nodes, into the solution, which is 0 at fixed unknowns.
  /// False if an iteration does not converge.
  virtual bool solve(std::span<double> values, Accuracy accuracy) = 0;
};

/// Keeps a reference to `halo`.
std::unique_ptr<LinearSolver> make_solver(const Halo& halo, LinearMethod method, const std::string& petsc_options = "");

}  // namespace amrc
