#pragma once

#include <cstdint>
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

 private:
  FileSpec file_;
  std::int64_t id_;
};

/// Whether a file of that size can hold so many numbers, even if it is compressed.
inline bool is_plausible(double numbers, std::uintmax_t file_bytes) {
  return numbers <= 20.0 * static_cast<double>(file_bytes);
}

}  // namespace amrc
