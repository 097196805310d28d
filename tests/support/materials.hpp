#pragma once

#include "model/material.hpp"

namespace amrc {

inline const DruckerPrager& cone_of(const Material& material) {
  return std::get<SurfaceForce<DruckerPrager>>(material.force).surface;
}

}  // namespace amrc
