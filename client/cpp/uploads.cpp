#include "uploads.hpp"

#include "input/case.hpp"

namespace amrc {

Uploads::Uploads(const CaseSource& source) {
  const Case spec = parse_case(source);
  if (!spec.mesh.file.name.empty()) files_.push_back(spec.mesh.file.existing());
  for (const FileSpec& table : spec.table_files) files_.push_back(table.existing());
}

}  // namespace amrc
