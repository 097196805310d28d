#pragma once

#include <span>
#include <vector>

#include "fem/conditions.hpp"

namespace amrc {

// Every function here is collective.

/// Up to this size of grad u, the terms that small strain neglects are at most a twentieth of it.
inline constexpr double small_strain_limit = 0.1;

struct ElasticState {
  double energy = 0;
  double in_springs = 0;          ///< the part of it that the penalty on jumps holds
  double in_cracks = 0;           ///< the part that broken cells hold
  double at_large_strain = 0;     ///< the part that intact cells hold whose grad u is larger than small_strain_limit
  double load_work = 0;           ///< the loads times the displacement
  std::vector<double> support{};  ///< per unknown: the force on one that is held, and else 0
};

/// `held` marks the unknowns whose support is wanted.
template <std::size_t Dim>
ElasticState measure_elastic(const Body<Dim>& body, const Loading& loading, const Fields& fields,
                             std::span<const std::uint8_t> held);

template <std::size_t Dim>
double kinetic_energy(const Body<Dim>& body, std::span<const double> velocity, std::span<const double> v);

/// The regularised fracture energy of the cells that are not marked in `left_out`.
template <std::size_t Dim>
double fracture_energy(const Body<Dim>& body, std::span<const double> v, std::span<const std::uint8_t> left_out);

/// The length, or in 3D the area, of the cracks in the cells that are not left out: half the mean outline of the
/// level sets of v. Unlike the energy, it does not depend on how wide the cracks are.
template <std::size_t Dim>
double crack_length(const Body<Dim>& body, std::span<const double> v, std::span<const std::uint8_t> left_out);

/// The L2 norm of the difference between two nodal fields, which are equal outside some cells.
template <std::size_t Dim>
double l2_distance(const Body<Dim>& body, std::span<const int> cells, std::span<const double> a,
                   std::span<const double> b);

/// The inner product of nodal arrays with any number of values per node, counting shared nodes once.
double inner(const Halo& halo, std::span<const double> a, std::span<const double> b);

/// The largest magnitude.
double max_norm(const Halo& halo, std::span<const double> values);

}  // namespace amrc
