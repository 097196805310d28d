#include "uploads.hpp"

#include <algorithm>

#include "input/mesh_files.hpp"

namespace amrc {

std::vector<std::filesystem::path> named_files(const Case& spec) {
  std::vector<FileSpec> named = spec.table_files;
  for (const FieldSource& field : spec.fields)
    if (!field.picture.name.empty()) named.push_back(field.picture);
  if (!spec.mesh.file.name.empty()) {
    named.push_back(spec.mesh.file);
    if (!is_geometry(spec.mesh.file.name)) std::ranges::move(companions(spec.mesh.file), std::back_inserter(named));
  }
  std::vector<std::filesystem::path> files;
  for (const FileSpec& file : named) {
    const auto twin = std::ranges::find(files, file.existing().filename(), &std::filesystem::path::filename);
    if (twin == files.end()) {
      files.push_back(file.path);
    } else if (!std::filesystem::equivalent(*twin, file.path)) {
      throw InputError({file.where, "another of the case's files has the same name", "Rename one of them"});
    }
  }
  return files;
}

}  // namespace amrc
