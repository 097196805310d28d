#pragma once

#include "fem/conditions.hpp"

namespace amrc {

/// The tip of a sharp notch or of an initial crack.
struct CrackTip {
  Vector<2> point{};
  Vector<2> direction{};  ///< in which the crack would go on
  double radius = 0;      ///< of the disc about it that holds no support and no surface but the crack's straight faces
};

/// By rising x, and then y. There are none unless the case is plane, static, isotropic and linear, without fracture,
/// heat and fluids.
std::vector<CrackTip> find_crack_tips(const Problem<2>& problem);

/// K_I and K_II by the interaction integral (Yau, Wang and Corten 1980). In the tip's axes, with Williams's field of a
/// unit factor marked by a prime, and a weight q that falls from 1 to 0 within the tip's disc,
///   2 K / E' = integral of (sigma u'_,1 + sigma' u_,1 - (sigma' : e) e_1) . grad q
///            + integral of (sigma : (S_tip - S) sigma'_,1 - b . u'_,1) q - integral over the faces of t . u'_,1 q.
/// The compliances S make it hold where the moduli vary (Yu, Wu, Guo, Du and He 2009). K_II is positive if the face to
/// the left of the direction slides forwards. Collective.
Vector<2> stress_intensity(const CrackTip& tip, const Body<2>& body, const Conditions<2>& conditions, double time,
                           const Fields& fields);

}  // namespace amrc
