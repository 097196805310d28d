#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "model/material.hpp"
#include "problem/boundary.hpp"
#include "problem/constraints.hpp"
#include "problem/crack.hpp"
#include "problem/heat.hpp"
#include "problem/notches.hpp"
#include "problem/probe.hpp"
#include "problem/smooth_surface.hpp"

namespace amrc {

/// In units of eps, the size above which a cell is too coarse for the paper's method: what no longer rounds to 2.
inline constexpr double oversize = 2 * std::numbers::sqrt2;

template <std::size_t Dim>
class LocalMaterials;

/// A case bound to its base mesh, and checked against it. It is the same on every rank.
template <std::size_t Dim>
struct Problem {
  /// Throws an InputError with the mistakes found.
  Problem(Case given, MeshData mesh);
  Problem(const Problem&) = delete;  // the boundaries point into the base mesh
  Problem& operator=(const Problem&) = delete;
  ~Problem() = default;

  /// The number of cells in each base cell once it is fully refined.
  [[nodiscard]] std::vector<double> refined_counts() const;

  /// Whether it has more than fixed components and dead loads: rigid boundaries, bearings, a control or fluids.
  [[nodiscard]] bool is_constrained() const { return unknown_count > 0; }
  /// The laws of a cell within a base cell. They last as long as the problem. Throws an InputError if the material's
  /// fields make no material there.
  [[nodiscard]] const Material& material_at(int base_cell, const Corners<Dim>& cell) const;
  [[nodiscard]] const Material& material_at(int base_cell, const Vector<Dim>& point) const {
    Corners<Dim> cell{};
    cell.fill(point);
    return material_at(base_cell, cell);
  }

  /// The force per volume at such a point, with the weight.
  [[nodiscard]] Vector<Dim> body_force(int base_cell, const Vector<Dim>& point, const Instant& instant) const {
    return material_at(base_cell, point).density * evaluate(gravity, point, instant) +
           evaluate(body_forces[entry_of[base_cell]], point, instant);
  }

  Case spec;
  BaseMesh<Dim> base;
  double extent = 0;                   ///< about the diameter of the body
  std::vector<std::uint8_t> levels;    ///< per base cell: the halvings that take it to h_min
  bool graded = false;                 ///< whether some base cells are oversize, and are refined as needed
  std::vector<std::uint8_t> singular;  ///< if so, per base vertex: whether the stress may peak there
  std::vector<int> entry_of;           ///< per base cell: its material in the case
  std::vector<Material> materials;
  std::vector<double> fine_sizes;   ///< per material: the size of the fine cells for which its delta holds
  std::vector<int> first_material;  ///< per base cell; one follows for each further strength
  std::shared_ptr<LocalMaterials<Dim>> local_materials;  ///< null unless a material varies within its cells
  SolidTraits solid;                                     ///< which all materials have in common
  CrackProfile profile;                                  ///< the same
  std::vector<Boundary<Dim>> boundaries;
  std::vector<std::vector<int>> point_vertices;  ///< per boundary: where it holds or loads a point or, in 3D, a line
  Cracks<Dim> cracks;                            ///< its tips include those of the notches that are seeded
  Notches<Dim> notches;
  std::vector<Probe<Dim>> probes;
  std::vector<Probe<Dim>> gauges;
  std::vector<Expression> gravity;
  std::vector<std::vector<Expression>> body_forces;  ///< per material in the case
  std::vector<Expression> initial_velocity;
  std::optional<Heat> heat;
  std::optional<SmoothSurface<Dim>> surface;  ///< if a tool or a condition on un needs it
  std::vector<Anchor> anchors;
  std::vector<Fluid<Dim>> fluids;
  std::optional<Expression> gauge_target;  ///< of the control
  std::size_t unknown_count = 0;           ///< of single numbers that are solved for with u
  std::vector<Mistake> warnings;
};

}  // namespace amrc
