#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace amrc {

/// The bytes of a file. Throws an InputError if it cannot be read.
std::string read_file(const std::filesystem::path& path);

/// Replaces a file in one step, so that a reader or a crash never meets half of it.
void write_file(const std::filesystem::path& path, std::string_view bytes);

/// Text as UTF-8 without a byte-order mark. Takes UTF-8, or UTF-16 with a mark; `name` is for the error otherwise.
std::string decode_text(std::string bytes, const std::string& name);

/// Replaces what is not UTF-8 by "?", for text of unknown origin on its way into JSON or Protobuf.
std::string valid_utf8(std::string text);

std::string lower_case(std::string_view text);
std::string_view trim(std::string_view text);

}  // namespace amrc
