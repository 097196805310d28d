#pragma once

#include "input/case.hpp"

namespace amrc {

/// Chooses the length for a case that leaves it open, and the size of the cells for that or a large body. The choices
/// are applied as overrides of `source`, from which `spec` was parsed, and the case's notes tell them. A geometry must
/// have been meshed. Throws an InputError for a bad mesh.
Case settle_case(Case spec, CaseSource source);

/// Parses the case first.
Case settle_case(const CaseSource& source);

}  // namespace amrc
