#pragma once

#include "input/document.hpp"

namespace amrc {

/// What the dashboard draws of a case before it runs: the triangles of its base mesh or of a solid's surface, and marks
/// for its groups, boundaries and cracks. A part that has a mistake is left out. Throws an InputError if there is no
/// mesh to draw.
Json preview(const CaseSource& source);

}  // namespace amrc
