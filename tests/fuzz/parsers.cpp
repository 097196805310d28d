// The libFuzzer target for the parser that AMRC_PARSER names. Anything but an InputError is a finding.

#include <cstdint>
#include <map>

#include "input/table_file.hpp"
#include "input/text.hpp"
#include "mesh/base_mesh.hpp"
#include "readers/formats.hpp"

namespace amrc {
namespace {

using Parser = std::function<void(const std::string&)>;

Parser of_mesh(MeshData (*read)(const std::string&, const FileSpec&)) {
  return [read](const std::string& bytes) {
    MeshData mesh = read(bytes, {"fuzz"});
    mesh.dimension == 2 ? static_cast<void>(BaseMesh<2>(std::move(mesh)))
                        : static_cast<void>(BaseMesh<3>(std::move(mesh)));
  };
}

void parse(const std::string& bytes) {
  static const std::map<std::string, Parser> parsers = {
      {"case", [](const std::string& text) { parse_case({.file_name = "fuzz", .text = decode_text(text, "fuzz")}); }},
      {"table",
       [](const std::string& text) {
         using Columns = std::vector<TableColumn>;
         read_table(
             text, "fuzz",
             std::array{Columns{}, Columns{{"t"}, {"u"}}, Columns{{.number = 3}, {.number = 1}}}[text.size() % 3]);
       }},
      {"gmsh", of_mesh(read_gmsh)},
      {"abaqus", of_mesh(read_abaqus)},
      {"xdmf", of_mesh(read_xdmf)},
      {"dolfin", of_mesh(read_dolfin)},
      {"unv", of_mesh(read_unv)},
      {"nastran", of_mesh(read_nastran)},
      {"ansys", of_mesh(read_ansys)},
      {"medit", of_mesh(read_medit)}};
  parsers.at(AMRC_PARSER)(bytes);
}

}  // namespace
}  // namespace amrc

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    amrc::parse({data, data + size});
  } catch (const amrc::InputError&) {
    return 0;
  }
  return 0;
}
