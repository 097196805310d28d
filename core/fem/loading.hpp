#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "fem/bearing.hpp"
#include "fem/body.hpp"

namespace amrc {

/// What the past adds to the balance of a dynamic step, which reads
///   K (u + delayed) + factor M (u - predicted) = force.
struct Inertia {
  double factor = 0;                ///< 0 in a static step, which has neither array
  std::vector<double> predicted{};  ///< where the nodes would get to if the step ended without acceleration
  std::vector<double> delayed{};    ///< the part of the last step's displacement that still strains the body
  double load_factor = 1;           ///< by which the balance has been scaled; `force` has it already
};

/// What a step under control by dissipation aims at; see processes/dissipation_control.cpp.
struct Aim {
  double factor = 0;  ///< at which the step is expected to end
  double scale = 0;   ///< of the factor, or 0 if it is simply prescribed
  double least_band_energy = 0;
  double dissipation = 0;  ///< what is wanted on the present mesh, per unit of thickness
};

/// The mechanical conditions at one instant, with Dim values per node.
struct Loading {
  std::vector<double> displacement{};  ///< 0 where it is free
  std::vector<double> force{};
  Inertia inertia{};
  std::vector<double> sheddable{};  ///< the loads that a broken node lets go of; empty if there are none
  std::vector<double> carried{};    ///< per node: the fraction of them that `force` has at present
  Instant instant{};
  std::vector<Bearing> bearings{};
  std::vector<Loading> per_factor{};  ///< under control, one: the change of the arrays and offsets with the factor
  Aim aim{};

  /// Adds a multiple of the arrays and the offsets of a loading that has the same bearings.
  void add(double multiple, const Loading& other);
};

/// The range of v at each node. Where the two are equal, v is held.
struct Bounds {
  std::vector<double> lower{};
  std::vector<double> upper{};

  void clip(std::vector<double>& v) const {
    for (std::size_t node = 0; node < v.size(); ++node) v[node] = std::clamp(v[node], lower[node], upper[node]);
  }
};

/// Brings the loading up to date with v. A load on a node that only broken cells hold would pull it out of the body.
/// With `bounds`, the nodes at which v is held stay as they are. Collective.
template <std::size_t Dim>
void shed_loads(const Body<Dim>& body, std::span<const double> v, const Bounds* bounds, Loading& loading);

/// Moves the nodes of the rigid boundaries, for the loading's instant and the problem's unknowns.
template <std::size_t Dim>
void move_rigid_boundaries(const Body<Dim>& body, std::span<const double> unknowns, Loading& loading);

/// The loading at other values of the unknowns. The result has no `per_factor`.
template <std::size_t Dim>
Loading with_unknowns(const Body<Dim>& body, Loading loading, std::span<const double> unknowns);

}  // namespace amrc
