#include "readers/hdf5_file.hpp"

#include <hdf5.h>

#include "input/text.hpp"

namespace amrc {
namespace {

struct Handle {
  explicit Handle(hid_t given) : id(given) {}
  Handle(const Handle&) = delete;
  Handle& operator=(const Handle&) = delete;
  ~Handle() { H5Idec_ref(id); }

  hid_t id;
};

herr_t find_outside(hid_t group, const char* name, const H5L_info_t* link, void* /*nothing*/) {
  if (link->type != H5L_TYPE_HARD) return link->type == H5L_TYPE_SOFT ? 0 : 1;
  const Handle object(H5Oopen(group, name, H5P_DEFAULT));
  if (H5Iget_type(object.id) != H5I_DATASET) return 0;
  const Handle properties(H5Dget_create_plist(object.id));
  return H5Pget_external_count(properties.id) != 0 || H5Pget_layout(properties.id) == H5D_VIRTUAL ? 1 : 0;
}

hid_t open_quietly(const FileSpec& file) {
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  H5PLset_loading_state(0);
  const Handle access(H5Pcreate(H5P_FILE_ACCESS));
  H5Pset_file_locking(access.id, false, true);  // a cluster's file system may have no locks
  return H5Fopen(file.existing().c_str(), H5F_ACC_RDONLY, access.id);
}

}  // namespace

Hdf5File::Hdf5File(const FileSpec& file) : file_(file), id_(open_quietly(file)) {
  const herr_t outside = id_ < 0 ? -1 : H5Lvisit(id_, H5_INDEX_NAME, H5_ITER_NATIVE, find_outside, nullptr);
  if (outside == 0) return;
  H5Fclose(id_);
  if (outside < 0)
    throw InputError({{.file = file.name}, "this HDF5 file is damaged or cut short", "Export the mesh again"});
  throw InputError({{.file = file.name}, "it keeps data in other files", "Save them all in this one"});
}

Hdf5File::~Hdf5File() { H5Fclose(id_); }

std::vector<double> Hdf5File::read(const std::string& dataset) const {
  const auto refusal = [&](const char* problem) {
    return InputError({{.file = file_.name, .key = valid_utf8(dataset)}, problem, "Export the mesh again"});
  };
  const Handle data(H5Dopen2(id_, dataset.c_str(), H5P_DEFAULT));
  if (data.id < 0) throw refusal("there is no such dataset");
  const hssize_t count = H5Sget_simple_extent_npoints(Handle(H5Dget_space(data.id)).id);
  if (count < 0 || !is_plausible(static_cast<double>(count), std::filesystem::file_size(file_.path)))
    throw refusal("the dataset claims more numbers than the file can hold");
  std::vector<double> values(count);
  if (count > 0 && H5Dread(data.id, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data()) < 0)
    throw refusal("the dataset cannot be read as numbers");
  return values;
}

std::vector<std::string> Hdf5File::list(const std::string& group) const {
  std::vector<std::string> names;
  const auto collect = [](hid_t /*group*/, const char* name, const H5L_info_t* /*link*/, void* found) {
    static_cast<std::vector<std::string>*>(found)->emplace_back(name);
    return herr_t{0};
  };
  H5Literate_by_name(id_, group.c_str(), H5_INDEX_NAME, H5_ITER_INC, nullptr, collect, &names, H5P_DEFAULT);
  return names;
}

std::optional<std::int64_t> Hdf5File::attribute(const std::string& object, const char* name) const {
  const Handle given(H5Aopen_by_name(id_, object.c_str(), name, H5P_DEFAULT, H5P_DEFAULT));
  std::int64_t value = 0;
  if (given.id < 0 || H5Sget_simple_extent_npoints(Handle(H5Aget_space(given.id)).id) != 1 ||
      H5Aread(given.id, H5T_NATIVE_INT64, &value) < 0)
    return std::nullopt;
  return value;
}

std::vector<std::string> Hdf5File::read_names(const std::string& dataset, std::size_t width) const {
  const Handle data(H5Dopen2(id_, dataset.c_str(), H5P_DEFAULT));
  if (data.id < 0) return {};
  const Handle type(H5Dget_type(data.id));
  const double size = static_cast<double>(H5Sget_simple_extent_npoints(Handle(H5Dget_space(data.id)).id)) *
                      static_cast<double>(H5Tget_size(type.id));
  const bool is_plain = H5Tdetect_class(type.id, H5T_VLEN) == 0 && H5Tis_variable_str(type.id) == 0;
  std::string letters(
      size > 0 && is_plausible(size, std::filesystem::file_size(file_.path)) ? static_cast<std::size_t>(size) : 0,
      '\0');
  if (!is_plain || letters.empty() || H5Dread(data.id, type.id, H5S_ALL, H5S_ALL, H5P_DEFAULT, letters.data()) < 0)
    throw InputError(
        {{.file = file_.name, .key = valid_utf8(dataset)}, "the names cannot be read", "Export the mesh again"});
  std::vector<std::string> names;
  for (std::size_t first = 0; first < letters.size(); first += width) {
    const std::string_view name = std::string_view(letters).substr(first, width);
    names.push_back(valid_utf8(std::string(trim(name.substr(0, name.find('\0'))))));
  }
  return names;
}

}  // namespace amrc
