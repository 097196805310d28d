#pragma once

#include <vector>

#include "mesh/mesh.hpp"

namespace amrc {

/// Some cells of a distributed mesh, collected on the root rank as a mesh of their own, and the way for values to
/// travel between the two. The seams, the other nodes that ranks share, travel too: on the root they follow the
/// submesh's nodes. Every call is collective, and results meant for the root are empty elsewhere.
template <std::size_t Dim>
class Submesh {
 public:
  /// With `more_nodes`, which has the mesh's nodes and then further ones for each cell, those travel too. On the root
  /// they follow the cells' own nodes, in the order in which the cells list them.
  Submesh(const Mesh<Dim>& whole, const std::vector<std::uint8_t>& chosen_cells,
          const Nodes<Dim>* more_nodes = nullptr);

  /// Hands over the collected mesh, once.
  [[nodiscard]] Mesh<Dim> take_mesh() { return std::move(mesh_); }

  /// The nodes of this rank that travel, ascending.
  [[nodiscard]] const std::vector<int>& nodes() const { return nodes_; }

  /// On the root: the collected node for an entry in some rank's nodes().
  [[nodiscard]] int collected(std::size_t rank, std::size_t entry) const { return collected_[rank][entry]; }

  /// On the root: the number of nodes in the submesh, without the seams.
  [[nodiscard]] std::size_t inner_count() const { return inner_count_; }

  /// Nodal values, with the seams, combined over the ranks that have a node.
  template <class T, class Combine>
  [[nodiscard]] std::vector<T> gather(const std::vector<T>& values, std::size_t block, Combine combine) const {
    std::vector<T> own(nodes_.size() * block);
    for (std::size_t i = 0; i < own.size(); ++i) own[i] = values[nodes_[i / block] * block + i % block];
    const std::vector<std::vector<T>> parts = comm_.gather(own);
    std::vector<T> all(node_count_ * block);
    for (std::size_t rank = 0; rank < parts.size(); ++rank)
      for (std::size_t i = 0; i < parts[rank].size(); ++i) {
        T& entry = all[collected_[rank][i / block] * block + i % block];
        entry = combine(entry, parts[rank][i]);
      }
    return all;
  }

  /// Nodal values on which the ranks agree, with the seams.
  template <class T>
  [[nodiscard]] std::vector<T> gather_all(const std::vector<T>& values, std::size_t block = 1) const {
    return gather(values, block, [](const T& /*earlier*/, const T& value) { return value; });
  }

  /// The same without the seams.
  template <class T>
  [[nodiscard]] std::vector<T> gather(const std::vector<T>& values, std::size_t block = 1) const {
    std::vector<T> all = gather_all(values, block);
    all.resize(inner_count_ * block);
    return all;
  }

  template <class T>
  [[nodiscard]] std::vector<T> gather_cells(const std::vector<T>& values, std::size_t block = 1) const {
    std::vector<T> own(cells_.size() * block);
    for (std::size_t i = 0; i < cells_.size(); ++i) std::copy_n(&values[cells_[i] * block], block, &own[i * block]);
    std::vector<T> all;
    for (const std::vector<T>& part : comm_.gather(own)) all.insert(all.end(), part.begin(), part.end());
    return all;
  }

  /// Writes the root's values, with the seams, into every rank's nodal array.
  void scatter(const std::vector<double>& all, std::size_t block, std::vector<double>& values) const;

 private:
  Communicator comm_;
  std::vector<int> cells_;
  std::vector<int> nodes_;
  std::vector<std::vector<int>> collected_;
  std::size_t inner_count_ = 0;
  std::size_t node_count_ = 0;
  Mesh<Dim> mesh_;
};

}  // namespace amrc
