#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

namespace amrc {

template <std::size_t Dim>
struct State;

/// The fields along a line probe: a row for each point.
struct Profile {
  std::string name{};
  std::vector<std::string> columns{};
  std::vector<double> values{};  ///< row after row
};

/// A field for output.
struct FrameField {
  std::string name{};
  int components = 1;
  std::vector<double> values{};
};

/// This rank's part of the mesh and the fields. Vectors have three components in 2D too.
struct Frame {
  int dimension = 0;
  std::int64_t mesh_number = 0;  ///< changes whenever the mesh does
  std::vector<double> points{};
  std::vector<int> cells{};
  std::vector<int> boundary{};               ///< the nodes of the outer facets
  std::vector<std::int64_t> node_numbers{};  ///< over all ranks: each rank's own nodes in order, rank after rank
  std::vector<std::uint8_t> owned{};
  std::vector<FrameField> fields{};                 ///< the displacement, the phase field, and those of the processes
  std::vector<FrameField> cell_fields{};            ///< those of the processes
  std::vector<float> indicator{};                   ///< per cell
  std::vector<float> stress{};                      ///< per cell, true and degraded: xx, yy, zz, xy, yz, xz
  FrameField nodal_stress{};                        ///< with output.stress: the first four of those, or in 3D all six
  std::vector<std::array<double, 2>> notch_tips{};  ///< in 2D, the sharp ones; whole, on every rank
  std::vector<Profile> profiles{};                  ///< whole, on every rank

  [[nodiscard]] const std::vector<double>& displacement() const { return fields[0].values; }
  [[nodiscard]] const std::vector<double>& phase_field() const { return fields[1].values; }
};

/// Leaves out the mesh's number. Collective.
template <std::size_t Dim>
Frame make_frame(const State<Dim>& state);

}  // namespace amrc
