#pragma once

#include <string>
#include <vector>

#include "fem/body.hpp"

namespace amrc {

/// A nodal field, with the names of its components.
struct Sampled {
  std::vector<std::string> names;
  const std::vector<double>* values = nullptr;
};

/// For each of the probe's points, all components of the fields; NaN outside the body. Collective.
template <std::size_t Dim>
std::vector<double> sample(const Mesh<Dim>& mesh, const Probe<Dim>& probe, const std::vector<Sampled>& fields);

}  // namespace amrc
