#include "input/text.hpp"

#include <fmt/format.h>
#include <iconv.h>

#include <algorithm>
#include <cctype>
#include <cerrno>
#include <fstream>
#include <optional>
#include <system_error>

#include "input/error.hpp"

namespace amrc {
namespace {

/// Converts to UTF-8 as far as the input is valid; `stopped` is then the offset of the first bad byte.
struct Converted {
  std::string text;
  std::optional<std::size_t> stopped;
};

Converted to_utf8(std::string bytes, const char* encoding) {
  // Passing through UTF-32 refuses surrogates and code points past the end of Unicode.
  const auto convert = [](std::string& input, const char* from, const char* to) {
    std::string output(4 * input.size(), '\0');
    char* in = input.data();
    char* out = output.data();
    std::size_t in_left = input.size();
    std::size_t out_left = output.size();
    iconv_t converter = iconv_open(to, from);
    iconv(converter, &in, &in_left, &out, &out_left);
    iconv_close(converter);
    output.resize(output.size() - out_left);
    return Converted{output, in_left > 0 ? std::optional(input.size() - in_left) : std::nullopt};
  };
  Converted wide = convert(bytes, encoding, "UTF-32LE");
  return {convert(wide.text, "UTF-32LE", "UTF-8").text, wide.stopped};
}

bool is_ascii(std::string_view text) {
  return std::ranges::all_of(text, [](unsigned char byte) { return byte < 0x80; });
}

}  // namespace

std::string read_file(const std::filesystem::path& path) {
  std::error_code error;
  const std::uintmax_t size = std::filesystem::file_size(path, error);
  if (!error) {
    std::string bytes(size, '\0');
    if (std::ifstream(path, std::ios::binary).read(bytes.data(), static_cast<std::streamsize>(size))) return bytes;
    error = {errno, std::generic_category()};
  }
  throw InputError({.where = {.file = path.string()},
                    .problem = fmt::format("cannot be read: {}", error.message()),
                    .remedy = "Check the path and its permissions"});
}

void write_file(const std::filesystem::path& path, std::string_view bytes) {
  const std::filesystem::path partial = path.string() + ".part";
  std::ofstream file(partial, std::ios::binary);
  file.write(bytes.data(), static_cast<std::streamsize>(bytes.size()));
  file.close();
  if (!file) throw std::system_error(errno, std::generic_category(), "cannot write " + path.string());
  std::filesystem::rename(partial, path);
}

std::string decode_text(std::string bytes, const std::string& name) {
  if (bytes.starts_with("\xEF\xBB\xBF")) bytes.erase(0, 3);
  const bool utf16 = bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF");
  Converted result = is_ascii(bytes) ? Converted{std::move(bytes), {}} : to_utf8(bytes, utf16 ? "UTF-16" : "UTF-8");
  const std::size_t nul = result.text.find('\0');
  if (!result.stopped && nul == std::string::npos) return std::move(result.text);
  const auto line = std::ranges::count(std::string_view(result.text).substr(0, nul), '\n') + 1;
  throw InputError({.where = {.file = name, .line = static_cast<int>(line)},
                    .problem = "this is not UTF-8 text",
                    .remedy = "Save the file as UTF-8"});
}

std::string valid_utf8(std::string text) {
  std::string valid;
  while (!is_ascii(text)) {
    const Converted part = to_utf8(text, "UTF-8");
    if (!part.stopped) break;
    valid += part.text + '?';
    text.erase(0, *part.stopped + 1);
  }
  return valid + text;
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  std::ranges::transform(lower, lower.begin(), [](unsigned char letter) { return std::tolower(letter); });
  return lower;
}

std::string_view trim(std::string_view text) {
  constexpr std::string_view blank = " \t\r\n";
  const std::size_t first = text.find_first_not_of(blank);
  return first == std::string_view::npos ? "" : text.substr(first, text.find_last_not_of(blank) + 1 - first);
}

}  // namespace amrc
