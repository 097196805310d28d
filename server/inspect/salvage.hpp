#pragma once

#include <functional>

#include "input/case.hpp"

namespace amrc {

/// For a case that already has `mistakes`: adds those that only its mesh reveals, as far as they do not follow from the
/// others. `bind` throws them.
void add_mistakes_of_place(Case spec, const std::function<void(const Case&)>& bind, Mistakes& mistakes);

}  // namespace amrc
