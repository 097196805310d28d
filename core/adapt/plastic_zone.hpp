#pragma once

#include <vector>

#include "adapt/spots.hpp"

namespace amrc {

/// This rank's spots that divide the cells across which plastic work has grown unevenly. A history cannot be sharpened
/// afterwards, so a cell is divided as soon as it has smeared a set part of the work that matters: the typical work of
/// the plastic zone, or the threshold of damage if that is less. At most `most_divided` cells are divided in all.
/// Collective.
template <std::size_t Dim>
std::vector<Spot<Dim>> plastic_zone_spots(const Body<Dim>& body, const Fields& fields, double accuracy,
                                          double most_divided);

}  // namespace amrc
