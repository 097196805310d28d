#pragma once

#include <string>
#include <vector>

#include "fem/body.hpp"

namespace amrc {

/// The names of the values that a probe records, such as ux, uy and v.
std::vector<std::string> probed_names(const Fields& fields);

/// Returns those values for each of the probe's points in turn. They are NaN outside the body. Collective.
template <std::size_t Dim>
std::vector<double> sample(const Mesh<Dim>& mesh, const Probe<Dim>& probe, const Fields& fields);

/// The same for one nodal field.
template <std::size_t Dim>
std::vector<double> sample(const Mesh<Dim>& mesh, const Probe<Dim>& probe, const Field& field);

/// stress_xx, stress_yy, stress_zz, stress_xy, and in 3D stress_yz and stress_xz.
std::vector<std::string> stress_names(std::size_t dimension);

/// Those components of the true, degraded stress, each as the mean over the cells around a node. Collective.
template <std::size_t Dim>
Field nodal_stress(const Body<Dim>& body, const Fields& fields);

}  // namespace amrc
