#pragma once

#include "output/crack_band.hpp"

namespace amrc {

using Polyline = std::vector<Vector<2>>;

double length_of(const Polyline& line);

/// The centre line of each crack, from end to end. Of a crack that branches, the longest way through it comes first,
/// and each further branch starts on an earlier line. A crack starts at the end that is nearer to `origin`. An end
/// near the tip of a notch is moved there, since the band reaches back along the faces.
std::vector<Polyline> centre_lines(const CrackBand<2>& band, const Vector<2>& origin, const Polyline& notch_tips = {});

}  // namespace amrc
