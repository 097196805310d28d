#pragma once

#include <cstdint>
#include <optional>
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

/// This rank's part of the mesh and the fields. Vectors have three components in 2D too.
struct Frame {
  int dimension = 0;
  std::int64_t mesh_number = 0;  ///< changes whenever the mesh does
  std::vector<double> points{};
  std::vector<int> cells{};
  std::vector<int> boundary{};               ///< the nodes of the outer facets
  std::vector<std::int64_t> node_numbers{};  ///< over all ranks: each rank's own nodes in order, rank after rank
  std::vector<std::uint8_t> owned{};
  std::vector<double> displacement{};
  std::vector<double> phase_field{};
  std::optional<std::vector<double>> velocity{};
  std::optional<std::vector<double>> temperature{};
  std::optional<std::vector<double>> fatigue{};
  std::vector<float> indicator{};   ///< per cell
  std::vector<float> stress{};      ///< per cell, true and degraded: xx, yy, zz, xy, yz, xz
  std::vector<Profile> profiles{};  ///< whole, on every rank
};

/// All but the indicator and the mesh's number. Collective.
template <std::size_t Dim>
Frame make_frame(const State<Dim>& state);

}  // namespace amrc
