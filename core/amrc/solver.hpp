// The solver as a library: one case, in this process, on one rank. docs/case-file.md describes cases.
#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <memory>
#include <string>
#include <utility>
#include <vector>

namespace amrc {

/// Every call throws a std::exception on failure. That of a mistake names the file, the key and the remedy.
/// A case that needs PETSc starts MPI, unless the program has.
class Solver {
 public:
  struct Fields {
    int dimension = 0;
    std::vector<double> points{};        ///< three per node, also in 2D
    std::vector<int> cells{};            ///< dimension + 1 nodes each
    std::vector<double> displacement{};  ///< three per node
    std::vector<double> phase_field{};   ///< per node: 1 is intact, 0 is broken
  };

  /// Overrides are as for --set: {{"adapt.theta", "0.2"}}.
  explicit Solver(const std::filesystem::path& case_file,
                  const std::vector<std::pair<std::string, std::string>>& overrides = {});

  [[nodiscard]] bool finished() const;

  /// Takes a step, and returns its row of history.csv by column. `converged` is 1 or 0.
  std::map<std::string, double> advance();

  /// Changes a steerable key, such as "adapt.theta", from the next step on.
  void steer(const std::string& key, double value);

  [[nodiscard]] Fields fields();

 private:
  struct Parts;
  std::shared_ptr<Parts> parts_;
};

}  // namespace amrc
