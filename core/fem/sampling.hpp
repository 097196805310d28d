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

}  // namespace amrc
