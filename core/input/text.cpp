#include "input/text.hpp"

#include <fmt/format.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cctype>
#include <cerrno>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <fstream>
#include <system_error>

#include "input/error.hpp"

namespace amrc {
namespace {

/// Converts as far as the input is valid, and leaves the rest in `input`.
std::string convert(std::string_view& input, const char* from, const char* to) {
  std::string output(4 * input.size(), '\0');
  char* in = const_cast<char*>(input.data());  // iconv only reads it
  char* out = output.data();
  std::size_t in_left = input.size();
  std::size_t out_left = output.size();
  iconv_t converter = iconv_open(to, from);
  iconv(converter, &in, &in_left, &out, &out_left);
  iconv_close(converter);
  input.remove_prefix(input.size() - in_left);
  output.resize(output.size() - out_left);
  return output;
}

/// The length of the UTF-8 character at the start of `text`, or 0 if there is none.
std::size_t character_length(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  if (lead < 0x80) return 1;
  const auto length = static_cast<std::size_t>(std::countl_one(lead));
  if (length < 2 || length > 4 || length > text.size()) return 0;
  std::uint32_t code = lead & (0x7FU >> length);
  for (const unsigned char byte : text.substr(1, length - 1)) {
    if ((byte & 0xC0U) != 0x80) return 0;
    code = code << 6U | (byte & 0x3FU);
  }
  constexpr std::array<std::uint32_t, 3> lowest = {0x80, 0x800, 0x10000};
  const bool surrogate = code >= 0xD800 && code < 0xE000;
  return code < lowest.at(length - 2) || code > 0x10FFFF || surrogate ? 0 : length;
}

/// The encoding of text with several bytes to a letter, by its mark, or else by the zeros in its first two letters.
const char* wide_encoding(std::string_view bytes) {
  using namespace std::string_view_literals;
  if (bytes.starts_with("\xFF\xFE\0\0"sv) || bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32";
  if (bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF")) return "UTF-16";
  if (bytes.size() < 4 || (bytes[0] == 0) == (bytes[1] == 0)) return nullptr;
  if (bytes[1] == 0) return bytes[2] != 0 && bytes[3] == 0 ? "UTF-16LE" : nullptr;
  return bytes[2] == 0 && bytes[3] != 0 ? "UTF-16BE" : nullptr;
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

std::string narrow_text(std::string bytes) {
  if (const char* encoding = wide_encoding(bytes)) {
    std::string_view rest = bytes;
    std::string text = convert(rest, encoding, "UTF-8");
    if (!rest.empty()) text += '\xFF';  // no reader takes this, so a broken file is not just cut short
    bytes = std::move(text);
  }
  std::size_t marks = 0;
  while (std::string_view(bytes).substr(marks).starts_with("\xEF\xBB\xBF")) marks += 3;
  bytes.erase(0, marks);
  return bytes;
}

std::string decode_text(std::string bytes, const std::string& name) {
  std::string text = unix_lines(narrow_text(std::move(bytes)));
  int line = 1;
  for (std::string_view rest = text; !rest.empty(); rest.remove_prefix(character_length(rest))) {
    if (rest[0] == '\0' || character_length(rest) == 0)
      throw InputError({{.file = name, .line = line}, "this is not UTF-8 text", "Save the file as UTF-8"});
    line += rest[0] == '\n' ? 1 : 0;
  }
  return text;
}

std::string valid_utf8(std::string text) {
  for (std::size_t at = 0; at < text.size();) {
    const std::size_t length = character_length(std::string_view(text).substr(at));
    if (length == 0) text[at] = '?';
    at += length;
  }
  return text;
}

std::string excerpt(std::string_view text) {
  constexpr std::size_t longest = 40;
  std::string start(text.substr(0, longest));
  std::ranges::replace_if(
      start, [](unsigned char letter) { return letter < ' '; }, ' ');
  return valid_utf8(std::move(start)) + (text.size() > longest ? "..." : "");
}

std::string unix_lines(std::string_view text) {
  std::string lines = replace_all(text, "\r\n", "\n");
  std::ranges::replace(lines, '\r', '\n');
  return lines;
}

std::string replace_all(std::string_view text, std::string_view from, std::string_view to) {
  std::string result;
  result.reserve(text.size());
  for (std::size_t at = text.find(from); at != std::string_view::npos; at = text.find(from)) {
    result.append(text.substr(0, at)).append(to);
    text.remove_prefix(at + from.size());
  }
  result.append(text);
  return result;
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

std::string_view unquote(std::string_view text) {
  const bool quoted = text.size() >= 2 && text.starts_with('"') && text.ends_with('"');
  return quoted ? text.substr(1, text.size() - 2) : text;
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> parts;
  for (std::size_t at = text.find(separator); at != std::string_view::npos; at = text.find(separator)) {
    parts.push_back(text.substr(0, at));
    text.remove_prefix(at + 1);
  }
  parts.push_back(text);
  return parts;
}

std::vector<std::string_view> split_fields(std::string_view text, char separator) {
  std::vector<std::string_view> fields;
  bool quoted = false;
  std::size_t first = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] == '"') quoted = !quoted;
    if (text[at] != separator || quoted) continue;
    fields.push_back(trim(text.substr(first, at - first)));
    first = at + 1;
  }
  fields.push_back(trim(text.substr(first)));
  return fields;
}

template <class Number>
std::optional<Number> parse_number(std::string_view text) {
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  Number value{};
  const auto [stop, status] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (status != std::errc() || !std::isfinite(static_cast<double>(value))) return std::nullopt;
  const auto used = static_cast<std::size_t>(stop - text.data());
  if (used == text.size()) return value;
  if (text[used] != 'd' && text[used] != 'D') return std::nullopt;
  return parse_number<Number>(std::string(text).replace(used, 1, "e"));
}

template std::optional<double> parse_number(std::string_view);
template std::optional<std::int64_t> parse_number(std::string_view);

}  // namespace amrc
