#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "input/case.hpp"

namespace amrc {

/// An HDF5 file that reaches no other file. Throws InputErrors.
class Hdf5File {
 public:
  explicit Hdf5File(const FileSpec& file);
  Hdf5File(const Hdf5File&) = delete;
  Hdf5File& operator=(const Hdf5File&) = delete;
  ~Hdf5File();

  /// A whole dataset. Doubles hold any index exactly.
  [[nodiscard]] std::vector<double> read(const std::string& dataset) const;

  /// The names in a group, or none if there is no such group.
  [[nodiscard]] std::vector<std::string> list(const std::string& group) const;

  /// An attribute that is one number, if it is there.
  [[nodiscard]] std::optional<std::int64_t> attribute(const std::string& object, const char* name) const;

  /// A dataset of texts, each padded to the same width.
  [[nodiscard]] std::vector<std::string> read_names(const std::string& dataset, std::size_t width) const;

 private:
  FileSpec file_;
  std::int64_t id_;
};

/// Whether a file of that size can hold so many numbers, even if it is compressed.
inline bool is_plausible(double numbers, std::uintmax_t file_bytes) {
  return numbers <= 20.0 * static_cast<double>(file_bytes);
}

}  // namespace amrc
