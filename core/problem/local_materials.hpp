#pragma once

#include <deque>
#include <unordered_map>

#include "problem/interfaces.hpp"

namespace amrc {

/// The materials that vary within a base cell: by fields, by a continuous random strength, or near an interface. Each
/// is made when a cell first asks for it, from values that are rounded to about 0.01 %, and is then kept. So a cell's
/// laws depend on nothing but its place. Keeps a reference to the problem. Not for use from two threads at once.
template <std::size_t Dim>
class LocalMaterials {
 public:
  static bool are_needed(const Case& spec);

  /// Checks the fields in the base cells, and gives the case's materials their means. The problem must have assigned
  /// its materials to the cells. Throws an InputError.
  explicit LocalMaterials(Problem<Dim>& problem);

  /// Finds the interfaces, once the problem has made its own materials. Throws an InputError.
  void complete();

  [[nodiscard]] bool varies_in(int base_cell) const { return varies_[base_cell] != 0; }
  [[nodiscard]] const Material& at(int base_cell, const Corners<Dim>& cell);

  /// Per material of the case: the share of its volume where a field is far from its value at the base cell's centroid.
  [[nodiscard]] const std::vector<double>& unresolved_shares() const { return unresolved_shares_; }

  [[nodiscard]] const Interfaces<Dim>& interfaces() const { return interfaces_; }

 private:
  /// All that tells one such material from another.
  struct Recipe {
    int plain = 0;  ///< among the problem's materials
    std::vector<double> values{};
    double strength_factor = 1;
    int interface = -1;
    Vector<3> normal{};

    bool operator==(const Recipe&) const = default;
  };
  struct Hash {
    std::size_t operator()(const Recipe& recipe) const;
  };

  void sample(std::size_t entry, const Vector<Dim>& point, std::vector<double>& values) const;
  void survey(std::size_t entry, MaterialSpec& given);
  [[nodiscard]] Material make(int base_cell, const Vector<Dim>& point);

  const Problem<Dim>& problem_;
  std::vector<std::vector<Expression>> fields_;  ///< per material of the case
  Interfaces<Dim> interfaces_;
  std::vector<std::uint8_t> varies_;  ///< per base cell
  std::vector<double> unresolved_shares_;

  Recipe recipe_;  ///< the last one, whose memory is used again
  std::unordered_map<Recipe, Material, Hash> made_;
  std::deque<MaterialSpec> specs_;  ///< of those whose nonlinear laws refer to them
};

}  // namespace amrc
