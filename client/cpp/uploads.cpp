#include "uploads.hpp"

#include <algorithm>

#include "input/case.hpp"

namespace amrc {

std::vector<std::filesystem::path> named_files(const CaseSource& source) {
  const Case spec = parse_case(source);
  std::vector<FileSpec> named = spec.table_files;
  if (!spec.mesh.file.name.empty()) named.push_back(spec.mesh.file);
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
