#pragma once

#include <vector>

#include "fem/body.hpp"

namespace amrc {

/// The energy that the present step has dissipated, by the trapezoidal rule. For a body that would unload along its
/// secant, the work less the gain in stored energy is
///   D = 1/2 integral of (g0 - g) sigma(u0) : grad u,
/// with the values at the start of the step marked by 0 (Gutierrez 2004). Coarse cells are left out.
struct StepDissipation {
  std::vector<double> weights{};  ///< this rank's part of dD / du
  double band_energy = 0;         ///< what the damaged cells store, on all ranks
};

/// Collective.
template <std::size_t Dim>
StepDissipation step_dissipation(const Body<Dim>& body, const Fields& fields);

}  // namespace amrc
