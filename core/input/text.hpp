#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace amrc {

/// The bytes of a file. Throws an InputError if it cannot be read.
std::string read_file(const std::filesystem::path& path);

/// Replaces a file in one step, so that a reader or a crash never meets half of it.
void write_file(const std::filesystem::path& path, std::string_view bytes);

/// Drops a byte-order mark, and turns UTF-16 and UTF-32 into UTF-8. Other bytes stay as they are.
std::string narrow_text(std::string bytes);

/// Text as UTF-8 with Unix line ends. Takes UTF-8, UTF-16 or UTF-32; `name` is for the error otherwise.
std::string decode_text(std::string bytes, const std::string& name);

/// Replaces what is not UTF-8 by "?", for text of unknown origin on its way into JSON or Protobuf.
std::string valid_utf8(std::string text);

/// The start of some input, fit to be quoted in a message.
std::string excerpt(std::string_view text);

std::string unix_lines(std::string_view text);
std::string replace_all(std::string_view text, std::string_view from, std::string_view to);
std::string lower_case(std::string_view text);
std::string_view trim(std::string_view text);
std::string_view unquote(std::string_view text);
std::vector<std::string_view> split(std::string_view text, char separator);

/// Splits outside double quotes, and trims each field.
std::vector<std::string_view> split_fields(std::string_view text, char separator);

/// The finite double or std::int64_t that all of `text` spells, in any locale. Fortran's 1.5D3 counts.
template <class Number>
std::optional<Number> parse_number(std::string_view text);

}  // namespace amrc
