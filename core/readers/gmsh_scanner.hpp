#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <cmath>
#include <cstring>

#include "input/error.hpp"
#include "input/text.hpp"

namespace amrc {

/// The words of a .msh file, and its numbers, which are words too or else binary.
class GmshScanner {
 public:
  GmshScanner(std::string_view bytes, std::string source) : bytes_(bytes), source_(std::move(source)) {}

  [[nodiscard]] InputError error(const std::string& problem,
                                 std::string remedy = "Export the mesh again from Gmsh") const {
    const auto line = std::ranges::count(bytes_.substr(0, next_), '\n') + 1;
    if (!binary_) return InputError({{source_, static_cast<int>(line)}, problem, std::move(remedy)});
    return InputError({{.file = source_, .key = fmt::format("byte {}", next_)}, problem, std::move(remedy)});
  }

  /// Reads the number 1 that opens a binary file, which tells its byte order.
  void start_binary() {
    binary_ = true;
    end_line();
    const int one = number<int>();
    swapped_ = one == 1 << 24;
    if (one != 1 && !swapped_) throw error("the header says binary, and the data are not");
  }

  [[nodiscard]] bool is_binary() const { return binary_; }

  bool at_end() {
    while (next_ < bytes_.size() && is_blank(bytes_[next_])) ++next_;
    return next_ == bytes_.size();
  }

  std::string_view word() {
    if (at_end()) throw error("the file ends too early");
    const std::size_t first = next_;
    while (next_ < bytes_.size() && !is_blank(bytes_[next_])) ++next_;
    return bytes_.substr(first, next_ - first);
  }

  std::string_view rest_of_line() {
    const std::size_t first = next_;
    next_ = std::min(bytes_.find('\n', next_), bytes_.size());
    return trim(bytes_.substr(first, next_ - first));
  }

  /// Binary data start on the next line.
  void end_line() {
    if (!binary_) return;
    rest_of_line();
    next_ = std::min(next_ + 1, bytes_.size());
  }

  void skip_past(std::string_view marker) {
    const std::size_t at = bytes_.find(marker, next_);
    next_ = at == std::string_view::npos ? bytes_.size() : at + marker.size();
    if (at == std::string_view::npos) throw error("the file ends too early, without " + excerpt(marker));
  }

  /// One that is text in any file.
  template <class T>
  T written() {
    const std::string_view given = word();
    const char* end = given.data() + given.size();
    T value{};
    const auto result = std::from_chars(given.data() + (given.starts_with('+') ? 1 : 0), end, value);
    if (result.ec != std::errc() || result.ptr != end || !std::isfinite(static_cast<double>(value)))
      throw error(fmt::format("expected a number, found \"{}\"", excerpt(given)));
    return value;
  }

  template <class T>
  T number() {
    if (!binary_) return written<T>();
    if (bytes_.size() - next_ < sizeof(T)) throw error("the file ends too early");
    std::array<char, sizeof(T)> raw{};
    std::memcpy(raw.data(), bytes_.data() + next_, sizeof(T));
    next_ += sizeof(T);
    if (swapped_) std::ranges::reverse(raw);
    return std::bit_cast<T>(raw);
  }

  template <class T>
  void skip(std::uint64_t count) {
    for (; count > 0; --count) binary_ ? void(number<T>()) : void(word());
  }

 private:
  static bool is_blank(char letter) { return letter == ' ' || (letter >= '\t' && letter <= '\r'); }

  std::string_view bytes_;
  std::string source_;
  std::size_t next_ = 0;
  bool binary_ = false;
  bool swapped_ = false;
};

}  // namespace amrc
