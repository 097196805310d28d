#pragma once

#include "adapt/spots.hpp"

namespace amrc {

/// This rank's spots that divide the cells under a tool, while too few of them span its contact. The error of the
/// elastic field is no guide until then: under what amounts to a point load, it does not fall. Collective.
template <std::size_t Dim>
std::vector<Spot<Dim>> contact_spots(const Body<Dim>& body, const Seats<Dim>& seats, const Instant& instant,
                                     std::span<const double> u);

}  // namespace amrc
