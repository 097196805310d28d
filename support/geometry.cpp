#include "support/geometry.hpp"

#include <fmt/format.h>

#include "input/document.hpp"
#include "input/mesh_files.hpp"
#include "input/text.hpp"
#include "support/process.hpp"

namespace amrc {

namespace {

Meshing meshing_of(const Case& spec) {
  const Formula& given = spec.shape.size;
  const double size = given.text.empty() ? 0 : Expression(given, spec.parameters, Variables::none)();
  if (!given.text.empty() && size <= 0)
    throw InputError({given.where, fmt::format("is {:g}", size), "Keep it above 0"});
  return {size, spec.model.length.value / spec.mesh.scale.value, spec.adapt.accuracy.value > 0,
          Json::parse(spec.resolved_json).at("mesh").value("join", true), spec.mesh.may_start_coarse};
}

}  // namespace

void mesh_geometry(FileSpec& file, const ScratchFolder& scratch, const Meshing& meshing) {
  using namespace std::chrono_literals;
  if (!is_geometry(file.name)) return;
  const std::filesystem::path beside_us = sibling_program("amrc-mesher");
  const std::filesystem::path mesh = scratch.path() / "mesh.msh";
  Process mesher({{std::filesystem::exists(beside_us) ? beside_us : beside_us.filename(),
                   std::filesystem::absolute(file.existing()), mesh, fmt::format("{}", meshing.size),
                   fmt::format("{}", meshing.fallback), meshing.follows_curves ? "curves" : "straight",
                   meshing.joins ? "joined" : "apart", meshing.may_start_coarse ? "coarse" : "fine"}});
  const std::string output = valid_utf8(std::string(trim(mesher.read(24h))));
  if (const std::optional<Exit> exit = mesher.wait(5s); !exit || !exit->succeeded() || !std::filesystem::exists(mesh))
    throw InputError(
        {{.file = file.name},
         "Gmsh could not mesh it: " +
             (output.empty() && exit ? "it " + exit->text() : output.substr(output.rfind('\n') + 1)),
         output.starts_with("cannot run") ? "Put AMRC's programs on the PATH" : "Open it in Gmsh, and mend it there"});
  file.path = scratch.path() / file.path.filename();
  std::filesystem::rename(mesh, file.path);
}

void mesh_geometry(Case& spec, const ScratchFolder& scratch) {
  if (is_geometry(spec.mesh.file.name)) mesh_geometry(spec.mesh.file, scratch, meshing_of(spec));
}

}  // namespace amrc
