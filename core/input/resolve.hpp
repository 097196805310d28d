#pragma once

#include "input/document.hpp"
#include "input/expression.hpp"
#include "input/keys.hpp"

namespace amrc {

/// Checks a document against the table of keys and returns its tree in normal form: numbers evaluated, defaults filled
/// in, choices in lower case, groups as lists of strings. Throws an InputError with every mistake it finds.
Json resolve(const Document& document);

/// The same for one value that is not a table.
Json resolve_value(const Key& key, const Json& value, const Location& where, const Parameters& parameters);

}  // namespace amrc
