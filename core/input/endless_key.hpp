#pragma once

#include <optional>
#include <string_view>

namespace amrc {

/// The line of a dotted TOML key with very many parts. toml++ limits the nesting of brackets, but not of dots, and
/// would overflow the stack.
std::optional<int> find_endless_key(std::string_view toml);

}  // namespace amrc
