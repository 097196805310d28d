#pragma once

#include <cstdint>
#include <filesystem>
#include <vector>

#include "model/fracture.hpp"
#include "problem/boundary.hpp"

namespace amrc {

/// The case's built-in shape or, if it names a file, the one at `mesh_file`.
MeshData load_mesh(const Case& spec, const std::filesystem::path& mesh_file);

/// A case bound to its base mesh, and checked against it. It needs no MPI, and is the same on every rank.
template <std::size_t Dim>
struct Problem {
  /// Throws an InputError with the mistakes found.
  Problem(Case given, MeshData mesh);
  Problem(const Problem&) = delete;  // the boundaries point into the base mesh
  Problem& operator=(const Problem&) = delete;
  ~Problem() = default;

  /// The number of cells in each base cell once it is fully refined.
  [[nodiscard]] std::vector<double> refined_counts() const;

  Case spec;
  BaseMesh<Dim> base;
  std::vector<std::uint8_t> levels;  ///< per base cell: the halvings that take it to h_min
  std::vector<Material> materials;
  std::vector<int> material_of;  ///< per base cell
  std::vector<Boundary<Dim>> boundaries;
  std::vector<Mistake> warnings;
};

}  // namespace amrc
