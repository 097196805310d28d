#include "input/mesh_files.hpp"

#include <zlib.h>

#include <algorithm>
#include <map>
#include <memory>
#include <set>

#include "input/bulk_data.hpp"
#include "input/deck.hpp"
#include "input/text.hpp"

namespace amrc {
namespace {

/// zlib passes a plain file through.
std::string read_up_to(const FileSpec& file, std::uintmax_t most) {
  const std::unique_ptr<gzFile_s, int (*)(gzFile)> stream(gzopen(file.existing().c_str(), "rbe"), gzclose);
  std::string bytes;
  bytes.reserve(std::min(most, std::filesystem::file_size(file.path)));
  std::string buffer(std::size_t{1} << 16U, '\0');
  for (int count = 1; count > 0 && bytes.size() < most; bytes.append(buffer, 0, std::max(count, 0)))
    count = gzread(stream.get(), buffer.data(), buffer.size());
  int status = Z_OK;
  gzerror(stream.get(), &status);
  if (status != Z_OK)
    throw InputError({{.file = file.name}, "the gzip data are damaged or cut short", "Pack the mesh again"});
  return bytes;
}

/// The text before each colon in a <DataItem>.
std::vector<FileSpec> data_files(const std::string& text, const FileSpec& mesh) {
  std::set<std::string> names;
  for (std::size_t end = text.find("</DataItem"); end != std::string::npos; end = text.find("</DataItem", end + 1)) {
    const std::size_t first = text.rfind('>', end) + 1;
    const std::string_view item = trim(std::string_view(text).substr(first, end - first));
    if (const std::size_t colon = item.rfind(':'); colon != std::string_view::npos)
      names.insert(replace_all(item.substr(0, colon), "&amp;", "&"));
  }
  std::vector<FileSpec> files;
  for (const std::string& name : names)
    if (const FileSpec file = mesh.beside(name); file.exists()) files.push_back(file);
  return files;
}

/// Of the formats that have no mark at their start.
std::optional<MeshFormat> format_by_name(const std::string& name) {
  using enum MeshFormat;
  static const std::map<std::string, MeshFormat> endings = {{".inp", abaqus},  {".unv", unv},     {".bdf", nastran},
                                                            {".nas", nastran}, {".fem", nastran}, {".cdb", ansys},
                                                            {".mesh", medit}};
  std::filesystem::path path = lower_case(name);
  const auto found = endings.find((path.extension() == ".gz" ? path.stem() : path).extension());
  return found == endings.end() ? std::nullopt : std::optional(found->second);
}

std::optional<MeshFormat> format_by_words(std::string_view start) {
  const std::string text = '\n' + lower_case(unix_lines(start));
  const auto has = [&](std::string_view word) { return text.find(word) != std::string::npos; };
  if (has("\nnblock,") || has("\n/prep7")) return MeshFormat::ansys;
  if (start.starts_with('*')) return MeshFormat::abaqus;
  if (has("meshversionformatted")) return MeshFormat::medit;
  if (text.starts_with("\n-1\n") || text.starts_with("\n-1 ")) return MeshFormat::unv;
  if (has("\nbegin bulk") || has("\ngrid ") || has("\ngrid,") || has("\ngrid*")) return MeshFormat::nastran;
  return std::nullopt;
}

}  // namespace

bool is_geometry(const std::string& name) {
  static const std::set<std::string> endings = {".geo", ".geo_unrolled", ".step", ".stp", ".brep", ".iges", ".igs"};
  return endings.contains(lower_case(std::filesystem::path(name).extension().string()));
}

std::string read_unpacked(const FileSpec& file) {
  const std::uintmax_t most = 100 * std::filesystem::file_size(file.existing()) + (1U << 20U);
  std::string bytes = read_up_to(file, most);
  if (bytes.size() >= most)
    throw InputError({{.file = file.name}, "it unpacks to a hundred times its size", "Unpack it yourself"});
  return narrow_text(std::move(bytes));
}

std::vector<FileSpec> marker_files(const FileSpec& mesh) {
  const std::string name = std::filesystem::path(mesh.name).filename();
  const std::string stem = name.substr(0, name.rfind(".xml"));
  std::vector<FileSpec> files;
  for (const char* kind : {"_physical_region", "_facet_region"})
    for (const char* ending : {".xml", ".xml.gz"})
      if (const FileSpec file = mesh.beside(stem + kind + ending); file.exists()) {
        files.push_back(file);
        break;
      }
  return files;
}

MeshFormat format_of(const FileSpec& file) {
  const std::string head = narrow_text(read_up_to(file, 1));
  const std::string_view start = trim(head);
  const auto is_xml = [&](std::string_view tag) {
    return start.starts_with('<') && start.find(tag) != std::string_view::npos;
  };
  if (start.starts_with("$MeshFormat") || start.starts_with("$Comments")) return MeshFormat::gmsh;
  const auto refusal = [&](const char* problem, const char* remedy) {
    return InputError({{.file = file.name}, problem, remedy});
  };
  if (is_geometry(file.name))
    throw refusal("a daemon does not mesh geometry", "Submit it with amrc, which meshes it first, or upload a mesh");
  if (start.starts_with("\x89HDF") &&
      (start.find("ENS_MAA") != std::string_view::npos || lower_case(file.name).ends_with("med")))
    return MeshFormat::med;
  if (lower_case(start.substr(0, 14)) == "# vtk datafile") return MeshFormat::vtk;
  if (start.starts_with("CDF") || start.starts_with("\x89HDF")) return MeshFormat::exodus;
  if (is_xml("<VTKFile")) return MeshFormat::vtu;
  if (is_xml("<Xdmf")) return MeshFormat::xdmf;
  if (is_xml("<dolfin")) return MeshFormat::dolfin;
  if (start.starts_with("version https://git-lfs"))
    throw refusal("this is Git LFS's pointer to the mesh", "Fetch the file itself, by git lfs pull");
  for (const std::optional<MeshFormat> format : {format_by_words(start), format_by_name(file.name)})
    if (format && !start.empty()) return *format;
  throw refusal(start.empty() ? "the file is empty" : "this is not a mesh of a known format",
                "Give .msh, .inp, .bdf, .cdb, .med, .unv, .mesh, .vtk, .vtu, Exodus II, XDMF or DOLFIN .xml, or a .geo "
                "or STEP geometry");
}

FileSpec included_file(const FileSpec& deck, const std::string& reference, const Location& where, int depth,
                       std::vector<FileSpec>& included) {
  constexpr int deepest = 8;
  constexpr std::size_t most_files = 1000;
  if (depth == deepest || included.size() == most_files)
    throw InputError({where, "files are included too deeply or too often", "Check that none includes itself"});
  FileSpec& other = included.emplace_back(deck.beside(reference));
  other.where = where;
  return other;
}

std::vector<FileSpec> companions(const FileSpec& mesh) {
  switch (format_of(mesh)) {
    case MeshFormat::abaqus: return Deck(read_unpacked(mesh), mesh).included;
    case MeshFormat::nastran: return BulkData(read_unpacked(mesh), mesh).included;
    case MeshFormat::xdmf: return data_files(read_unpacked(mesh), mesh);
    case MeshFormat::dolfin: return marker_files(mesh);
    default: return {};
  }
}

}  // namespace amrc
