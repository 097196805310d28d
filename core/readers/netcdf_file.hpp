#pragma once

#include <fmt/format.h>
#include <netcdf.h>
#include <netcdf_mem.h>

#include "readers/hdf5_file.hpp"

namespace amrc {

/// A netCDF file, classic or in HDF5. Throws InputErrors.
class NetcdfFile {
 public:
  NetcdfFile(std::string bytes, const FileSpec& file) : bytes_(std::move(bytes)), name_(file.name) {
    if (bytes_.starts_with("CDF")) {
      // From memory, since the library takes what is missing at the end of a file on disk for zeros.
      check(nc_open_mem("mesh", NC_NOWRITE, bytes_.size(), bytes_.data(), &id_), "");
    } else {
      static_cast<void>(Hdf5File(file));
      check(nc_open(std::filesystem::canonical(file.path).c_str(), NC_NOWRITE, &id_), "");
    }
  }
  NetcdfFile(const NetcdfFile&) = delete;
  NetcdfFile& operator=(const NetcdfFile&) = delete;
  ~NetcdfFile() { nc_close(id_); }

  /// 0 if there is none.
  [[nodiscard]] std::size_t length(const std::string& dimension) const {
    int id = 0;
    std::size_t count = 0;
    if (nc_inq_dimid(id_, dimension.c_str(), &id) == NC_NOERR) check(nc_inq_dimlen(id_, id, &count), dimension);
    require_plausible(static_cast<double>(count), dimension);
    return count;
  }

  /// Empty if there is none.
  template <class T>
  [[nodiscard]] std::vector<T> values(const std::string& variable) const {
    int id = 0;
    if (nc_inq_varid(id_, variable.c_str(), &id) != NC_NOERR) return {};
    int rank = 0;
    check(nc_inq_varndims(id_, id, &rank), variable);
    std::vector<int> dimensions(rank);
    check(nc_inq_vardimid(id_, id, dimensions.data()), variable);
    double count = 1;
    for (const int dimension : dimensions) {
      std::size_t each = 0;
      check(nc_inq_dimlen(id_, dimension, &each), variable);
      count *= static_cast<double>(each);
    }
    require_plausible(count, variable);
    std::vector<T> all(static_cast<std::size_t>(count));
    if constexpr (std::is_same_v<T, double>) check(nc_get_var_double(id_, id, all.data()), variable);
    if constexpr (std::is_same_v<T, std::int64_t>) check(nc_get_var_long(id_, id, all.data()), variable);
    if constexpr (std::is_same_v<T, char>) check(nc_get_var_text(id_, id, all.data()), variable);
    return all;
  }

  [[nodiscard]] std::string attribute(const std::string& variable, const char* name) const {
    int id = 0;
    std::size_t count = 0;
    check(nc_inq_varid(id_, variable.c_str(), &id), variable);
    check(nc_inq_attlen(id_, id, name, &count), variable);
    require_plausible(static_cast<double>(count), variable);
    std::string text(count, '\0');
    check(nc_get_att_text(id_, id, name, text.data()), variable);
    return text.substr(0, text.find('\0'));
  }

 private:
  void check(int status, const std::string& item) const {
    if (status != NC_NOERR)
      throw InputError({{.file = name_, .key = item},
                        fmt::format("the file is damaged or cut short ({})", nc_strerror(status)),
                        "Export the mesh again"});
  }

  void require_plausible(double count, const std::string& item) const {
    if (!is_plausible(count, bytes_.size())) check(NC_EVARSIZE, item);
  }

  std::string bytes_;
  std::string name_;
  int id_ = -1;
};

}  // namespace amrc
