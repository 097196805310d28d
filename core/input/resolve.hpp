#pragma once

#include "input/document.hpp"
#include "input/expression.hpp"
#include "input/keys.hpp"

namespace amrc {

/// Checks a document against the table of keys and returns its tree in normal form: numbers evaluated, defaults filled
/// in, choices in lower case, groups as lists of strings. A value with a mistake takes its default, or is left out.
Json resolve(const Document& document, Mistakes& mistakes);

/// The same for one value that is not a table.
Json resolve_value(const Key& key, const Json& value, const Location& where, const Parameters& parameters);

}  // namespace amrc
