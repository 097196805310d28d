// amrc init: a first case for a mesh, which runs as it is.

#include <fmt/format.h>

#include "client/cli/report.hpp"
#include "input/mesh_files.hpp"
#include "support/inspection.hpp"
#include "support/process.hpp"

namespace amrc::cli {
namespace {

using Coordinates = std::vector<double>;

/// JSON's strings are TOML's too.
std::string in_quotes(const std::string& text) {
  return Json(text).dump(-1, ' ', false, Json::error_handler_t::replace);
}

std::string list_groups(const Json& mesh) {
  constexpr std::array kinds = {"points", "edges", "faces", "cells"};
  if (mesh.at("groups").empty()) return "# It has no groups, so select places by position, with `where` or `at`.\n";
  std::string lines = "# Its groups, for a boundary's `on` and a material's `region`:\n";
  for (const Json& group : mesh.at("groups")) {
    const std::size_t dimension = group.at("dimension");
    lines += fmt::format("#   {:<16} {}", in_quotes(group.at("name")),
                         kinds.at(dimension == mesh.at("dimension") ? 3 : dimension));
    if (group.contains("from"))
      lines += fmt::format(" from [{:g}] to [{:g}]", fmt::join(group.at("from").get<Coordinates>(), ", "),
                           fmt::join(group.at("to").get<Coordinates>(), ", "));
    lines += '\n';
  }
  return lines;
}

/// The key that selects one end of the body along an axis: a group of facets that lies there, or else the position.
std::string end_of(const Json& mesh, std::size_t axis, bool is_high) {
  const double level = mesh.at(is_high ? "to" : "from").at(axis);
  const double margin = 1e-4 * (mesh.at("to").at(axis).get<double>() - mesh.at("from").at(axis).get<double>());
  const Json& groups = mesh.at("groups");
  for (const Json& group : groups) {
    const auto has_its_name = [&](const Json& other) { return other.at("name") == group.at("name"); };
    if (group.contains("from") && group.at("dimension").get<int>() + 1 == mesh.at("dimension") &&
        std::count_if(groups.begin(), groups.end(), has_its_name) == 1 &&
        std::abs(group.at(is_high ? "from" : "to").at(axis).get<double>() - level) < margin)
      return "on = " + in_quotes(group.at("name"));
  }
  return fmt::format(R"(where = "{} {} {:.9g}")", "xyz"[axis], is_high ? '>' : '<',
                     is_high ? level - margin : level + margin);
}

/// Clamps one end of the longest side, and pulls the other.
std::string pulled_ends(const Json& mesh) {
  constexpr double strain = 0.025;  // half as much again as breaks the template's material
  const Coordinates from = mesh.at("from");
  Coordinates sides = mesh.at("to");
  for (std::size_t i = 0; i < sides.size(); ++i) sides[i] -= from[i];
  const std::size_t axis = sides.rend() - std::max_element(sides.rbegin(), sides.rend()) - 1;
  std::string held;
  std::string pulled;
  for (std::size_t i = 0; i < sides.size(); ++i) {
    held += fmt::format("u{} = 0\n", "xyz"[i]);
    pulled += fmt::format("u{} = {}\n", "xyz"[i], i == axis ? fmt::format(R"("{:.2g} * t")", strain * sides[i]) : "0");
  }
  return fmt::format(
      "[[boundary]]\n{}\n{}\n[[boundary]]\nname = \"pull\"  # a name records its force and displacement\n{}\n{}",
      end_of(mesh, axis, false), held, end_of(mesh, axis, true), pulled);
}

std::string first_case(const std::string& file, const Json& mesh) {
  const bool is_flat = mesh.at("dimension") == 2;
  return fmt::format(
      R"(# A first case. Give it your material, supports and loads; `amrc keys` lists all keys, and `amrc check` tests them.
# Any consistent units work, such as mm, N and MPa, with the toughness in N/mm.
#
# The body is {}D, and reaches from [{:g}] to [{:g}].
{}
[mesh]
file = {}  # from the folder of this case
# scale = 1000  # converts its unit, here from metres to millimetres
{}
[model]
{}calibration = "exact"  # gives the material its strengths in every state of stress
# length = 1  # ε, a quarter of the width of a crack's band. Without it, one is chosen and printed

[[material]]  # PMMA, in MPa and N/mm. A further material takes a `region` or a `where`
young = 3000
poisson = 0.35
toughness = 0.4
tensile_strength = 50
compressive_strength = 150

# A guess at the test: one end is clamped, and the other is pulled as t goes from 0 to 1.
# Prescribe a displacement, since under a force a broken body has no equilibrium.
{}
[time]
end = 1
steps = 100
stop = {{ share = 0.05 }}  # ends the run once the force has fallen to 5 % of its peak
)",
      mesh.at("dimension").dump(), fmt::join(mesh.at("from").get<Coordinates>(), ", "),
      fmt::join(mesh.at("to").get<Coordinates>(), ", "), list_groups(mesh), in_quotes(file),
      is_geometry(file) ? "# size = 1  # bounds the cells that Gmsh makes\n" : "",
      is_flat ? "plane = \"stress\"  # or \"strain\" for a thick body, or \"axisymmetric\"\n"
                "thickness = 1  # forces and energies are those of this thickness\n"
              : "",
      pulled_ends(mesh));
}

}  // namespace

int init(const Options& options) {
  if (options.subject.ends_with(".toml") || options.subject.ends_with(".json"))
    throw InputError({{.file = options.subject}, "this is a case already", "Give a mesh or a geometry"});
  const Json mesh = inspect({"mesh", options.subject});
  for (const Json& warning : mesh.at("warnings")) warn(warning);
  const std::string text = first_case(options.subject, mesh);
  options.json ? print_json({{"text", text}}) : fmt::print("{}", text);
  return exit_success;
}

}  // namespace amrc::cli
