#pragma once

#include <vector>

#include "mesh/cell_boxes.hpp"

namespace amrc {

/// The children of one base cell in two meshes of the same partition, as ranges of cells.
struct Family {
  std::size_t old_first = 0;
  std::size_t old_end = 0;
  std::size_t new_first = 0;
  std::size_t new_end = 0;

  [[nodiscard]] bool shrank() const { return new_end - new_first < old_end - old_first; }
};

/// The base cells that are divided differently in the two meshes.
template <std::size_t Dim>
std::vector<Family> changed_families(const Mesh<Dim>& from, const Mesh<Dim>& to);

/// Carries nodal fields to another mesh of the same partition: copied where a node remains, and interpolated where it
/// is new. Children stay with their base cell, so no search leaves it. Keeps references to both meshes.
template <std::size_t Dim>
class Transfer {
 public:
  Transfer(const Mesh<Dim>& from, const Mesh<Dim>& to);

  /// Collective.
  [[nodiscard]] std::vector<double> operator()(const std::vector<double>& values, std::size_t block = 1) const;

  /// Carries a cell field with `block` values for each corner. Only a cell that remains keeps them, and others get
  /// zeros.
  [[nodiscard]] std::vector<double> keep_unchanged(const std::vector<double>& values, std::size_t block) const;

  /// Carries a cell field. A cell takes the mean of the smaller ones whose centres it holds or, if it is no larger than
  /// the one that held its own centre, the values of that.
  [[nodiscard]] std::vector<double> average(const std::vector<double>& values, std::size_t block) const;

  [[nodiscard]] const std::vector<Family>& families() const { return families_; }

  /// The new nodes that must be given v = 0 to keep the crack open: those of every cell that absorbs a broken one
  /// of the old mesh. Plain restriction would leave the coarse band carrying load. Collective.
  [[nodiscard]] std::vector<std::uint8_t> severed_nodes(const std::vector<std::uint8_t>& broken_cells) const;

 private:
  struct Interpolated {
    int node = 0;
    Cell<Dim> sources{};
    Vector<Dim + 1> weights{};
  };

  [[nodiscard]] Interpolated locate(int node, const Family& family) const;

  const Mesh<Dim>& from_;
  const Mesh<Dim>& to_;
  CellBoxes<Dim> old_cells_;
  std::vector<Family> families_;
  std::vector<int> old_node_;  ///< per new node, or -1
  std::vector<Interpolated> interpolated_;
};

}  // namespace amrc
