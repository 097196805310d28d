#pragma once

#include "fem/body.hpp"
#include "fem/loading.hpp"
#include "physics/momentum.hpp"

namespace amrc {

/// One step of the explicit scheme, for a linear law at fixed v.
struct ExplicitStep {
  double duration = 0;
  double alpha = 0;  ///< the highest frequencies are damped as by Hht with this
  const Loading& from;
  const Loading& to;
  std::span<const double> v;
  std::span<const double> eigenstrain;
};

/// Moves `motion` to the end of the step, in as many parts as stability needs. The mass is lumped, and the method is
/// the explicit generalised-alpha one of Hulbert and Chung (1996). Collective.
template <std::size_t Dim>
void move_explicitly(const Body<Dim>& body, const ExplicitStep& step, const Motion& motion);

}  // namespace amrc
