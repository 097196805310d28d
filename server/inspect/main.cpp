// amrc-inspect: the child process in which `amrc check`, `amrc mesh` and the daemon look at meshes. It prints a report
// as JSON, or the user's mistakes with exit code 2.
//
//   amrc-inspect mesh FILE [OUT.msh [KEY=VALUE]...] | case FILE [KEY=VALUE]...
//   amrc-inspect job INPUT_FOLDER | preview INPUT_FOLDER

#include <algorithm>
#include <numeric>

#include "input/document.hpp"
#include "input/text.hpp"
#include "mesh/bounding_box.hpp"
#include "problem/layout.hpp"
#include "problem/solver_choice.hpp"
#include "problem/time_grid.hpp"
#include "readers/choices.hpp"
#include "readers/gmsh_writer.hpp"
#include "readers/load_mesh.hpp"
#include "server/inspect/preview.hpp"
#include "server/inspect/salvage.hpp"
#include "support/geometry.hpp"
#include "support/process.hpp"

namespace amrc {
namespace {

/// The length, area or volume of a group's member. A point has none.
template <std::size_t Dim>
double measure_of(std::span<const int> vertices, const BaseMesh<Dim>& mesh) {
  std::array<Vector<3>, 3> edges{};
  for (std::size_t a = 1; a < vertices.size(); ++a)
    std::ranges::copy(mesh.points[vertices[a]] - mesh.points[vertices[0]], edges[a - 1].begin());
  if (vertices.size() <= 2) return norm(edges[0]);
  const Vector<3> normal = cross(edges[0], edges[1]);
  return vertices.size() == 3 ? norm(normal) / 2 : std::abs(dot(normal, edges[2])) / 6;
}

template <std::size_t Dim>
Json describe(const Group& group, const BaseMesh<Dim>& mesh) {
  Json described = {
      {"name", group.name}, {"number", group.number}, {"dimension", group.dimension}, {"size", group.size()}};
  if (group.vertices.empty()) return described;
  BoundingBox<Dim> box;
  for (const int vertex : group.vertices) box.include(mesh.points[vertex]);
  double measure = 0;
  const std::size_t width = group.dimension + 1;
  for (std::size_t first = 0; first < group.vertices.size(); first += width)
    measure += measure_of(std::span(group.vertices).subspan(first, width), mesh);
  described.update({{"from", box.low}, {"to", box.high}, {"measure", measure}});
  return described;
}

template <std::size_t Dim>
Json describe(const BaseMesh<Dim>& mesh) {
  std::vector<double> volumes(mesh.cells.size());
  for (std::size_t cell = 0; cell < volumes.size(); ++cell) volumes[cell] = mesh.geometry(cell).volume;
  const auto [least, most] = std::ranges::minmax(volumes);
  const auto median = volumes.begin() + std::ssize(volumes) / 2;
  std::ranges::nth_element(volumes, median);
  const auto size = [](double volume) { return CellGeometry<Dim>{.volume = volume}.size(); };
  const BoundingBox<Dim> box(mesh.points);
  Json groups = Json::array();
  for (const Group& group : mesh.groups) groups.push_back(describe(group, mesh));
  Json warnings = Json::array();
  for (const Mistake& note : mesh.notes) warnings.push_back(note.text());
  return {{"dimension", Dim},
          {"nodes", mesh.points.size()},
          {"cells", mesh.cells.size()},
          {"from", box.low},
          {"to", box.high},
          {"sizes", {{"min", size(least)}, {"median", size(*median)}, {"max", size(most)}}},
          {"groups", groups},
          {"warnings", warnings}};
}

template <std::size_t Dim>
Json describe(const Boundary<Dim>& boundary, const BaseMesh<Dim>& base) {
  int nodes = 0;
  for (int vertex = 0; vertex < static_cast<int>(base.points.size()); ++vertex)
    nodes += boundary.place.has_vertex(vertex) ? 1 : 0;
  if (boundary.tool) nodes = static_cast<int>(boundary.tool->nearest.size());
  double area = 0;
  for (const Facet& facet : base.boundary)
    if (boundary.place.has_face(base.vertices(facet)))
      area += norm(base.geometry(facet.cell).facet_vector(facet.opposite));
  return {{"name", boundary.name}, {"nodes", nodes}, {"area", area}};
}

/// A material's volume and, with a strength surface at small strain, the stresses at which its damage really starts.
template <std::size_t Dim>
Json describe_material(const Problem<Dim>& problem, std::size_t entry) {
  const Case& spec = problem.spec;
  double volume = 0;
  for (std::size_t cell = 0; cell < problem.entry_of.size(); ++cell)
    if (problem.entry_of[cell] == static_cast<int>(entry)) volume += problem.base.geometry(cell).volume;
  Json described = {{"volume", volume}, {"strengths", Json::object()}};
  if (spec.model.fracture != Fracture::strength_surface || spec.model.finite_strain) return described;
  const MaterialSpec& given = spec.materials[entry];
  if (given.metal) return described;
  const Material material =
      Material::from(spec.model, given, given.strengths[given.strengths.size() / 2], spec.adapt.h_min.value);
  for (const auto& [name, stress] : {std::pair{"tension", Vector<3>{1, 0, 0}},
                                     {"compression", {-1, 0, 0}},
                                     {"shear", {1, -1, 0}},
                                     {"equibiaxial", {1, 1, 0}}}) {
    const Onset onset = material.onset(stress);
    described["strengths"][name] = {{"given", onset.given}, {"real", onset.real}};  // null where infinite
  }
  return described;
}

template <std::size_t Dim>
Json describe(const Problem<Dim>& problem) {
  Json report = {{"name", problem.spec.name},
                 {"steps", TimeGrid(problem.spec.time, problem.spec.parameters).count()},
                 {"end_time", problem.spec.time.end}};
  report.update(describe(problem.base));
  const std::vector<double> counts = problem.refined_counts();
  const double refined = std::accumulate(counts.begin(), counts.end(), 0.0);
  report["refined_cells"] = std::llround(refined);
  const double starting = problem.spec.adapt.mode == AdaptMode::uniform ? refined : static_cast<double>(counts.size());
  report["starting_cells"] = std::llround(starting);
  report["layout"] = layout_of(problem);
  report["has_fracture"] = problem.spec.model.fracture != Fracture::none;
  report["memory_bytes"] = std::llround(SolverChoice(problem, starting).memory());
  report["refined_memory_bytes"] = std::llround(SolverChoice(problem, refined).memory());
  for (const Boundary<Dim>& boundary : problem.boundaries)
    report["boundaries"].push_back(describe(boundary, problem.base));
  for (std::size_t entry = 0; entry < problem.spec.materials.size(); ++entry)
    report["materials"].push_back(describe_material(problem, entry));
  report["warnings"] = Json::array();
  for (const Mistake& warning : problem.warnings) report["warnings"].push_back(warning.text());
  return report;
}

/// Of a mesh, a geometry, or a case, whose mesh is then scaled and fitted. It is also written, unless `out` is empty.
Json describe_mesh(const std::string& path, const std::string& out, const std::vector<Setting>& overrides) {
  const auto refusal = [](const std::string& file, const char* problem, const char* remedy) {
    return InputError({{.file = file}, problem, remedy});
  };
  const bool is_case = lower_case(path).ends_with(".toml") || lower_case(path).ends_with(".json");
  if (!is_case && !overrides.empty())
    throw refusal(path, "--set changes a case, and this is none", "Give the case's file");
  if (!out.empty() && !lower_case(out).ends_with(".msh"))
    throw refusal(out, "the mesh is written in Gmsh's format", "End the name in .msh");
  const CaseSource source = is_case ? read_case_source(path, overrides) : CaseSource{};
  Case spec = is_case ? parse_case(source) : Case{};
  FileSpec& file = spec.mesh.file;
  if (!is_case)
    file = {path, {.file = path}, path, [](const std::string& name) { return std::filesystem::path(name); }};
  if (std::error_code ignored; std::filesystem::equivalent(file.path, out, ignored))
    throw refusal(out, "this is the file that is being read", "Choose another name");
  const ScratchFolder scratch;
  is_case ? mesh_geometry(spec, scratch) : mesh_geometry(file, scratch);
  MeshData mesh = is_case ? load_mesh(settle_case(spec, source)) : read_mesh(file);
  const auto finish = [&](const auto& base) {
    if (!out.empty()) write_file(out, gmsh_text(base));
    return describe(base);
  };
  return mesh.dimension == 2 ? finish(BaseMesh<2>(std::move(mesh), false))
                             : finish(BaseMesh<3>(std::move(mesh), false));
}

Json describe_case(const CaseSource& source, bool is_users_own) {
  const auto describe_whole = [&](Case spec) {
    std::optional<ScratchFolder> scratch;
    if (is_users_own) mesh_geometry(spec, scratch.emplace());
    spec = settle_case(std::move(spec), source);
    MeshData mesh = load_mesh(spec);
    if (mesh.dimension == 2) return describe(Problem<2>(spec, std::move(mesh)));
    return describe(Problem<3>(spec, std::move(mesh)));
  };
  Mistakes mistakes;
  const Case spec = parse_case(source, mistakes);
  if (!mistakes.found().empty()) add_mistakes_of_place(spec, describe_whole, mistakes);
  mistakes.throw_if_any();
  return describe_whole(spec);
}

Json report_on(const std::vector<std::string>& arguments) {
  if (arguments.size() < 2)
    throw std::invalid_argument("this is a helper of amrc and amrcd; use amrc check or amrc mesh");
  const std::string& path = arguments[1];
  if (arguments[0] == "job") return describe_case(load_case_source(path), false);
  if (arguments[0] == "preview") return preview(load_case_source(path));
  const bool has_out = arguments[0] == "mesh" && arguments.size() > 2;
  std::vector<Setting> overrides;
  std::transform(arguments.begin() + (has_out ? 3 : 2), arguments.end(), std::back_inserter(overrides), parse_setting);
  if (arguments[0] == "mesh") return describe_mesh(path, has_out ? arguments[2] : "", overrides);
  return describe_case(read_case_source(path, overrides), true);
}

}  // namespace
}  // namespace amrc

int main(int argc, char** argv) {
  try {
    std::puts(
        amrc::report_on({argv + 1, argv + argc}).dump(-1, ' ', false, amrc::Json::error_handler_t::replace).c_str());
    return amrc::exit_success;
  } catch (const amrc::InputError& error) {
    std::puts(error.what());
    return amrc::exit_bad_input;
  } catch (const std::bad_alloc&) {
    std::puts(
        "the mesh needs more memory than its reader may use. Use a smaller one, or export it again if it is small.");
    return amrc::exit_bad_input;
  } catch (const std::exception& error) {
    std::puts(error.what());
    return amrc::exit_failure;
  }
}
