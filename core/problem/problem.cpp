#include "problem/problem.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "input/expects.hpp"
#include "problem/local_materials.hpp"
#include "problem/random_strength.hpp"

#include "problem/singularities.hpp"
#include "problem/supports.hpp"
#include "problem/time_grid.hpp"
#include "problem/warnings.hpp"

namespace amrc {
namespace {

Case with_fields(Case spec, const MeshData& mesh) {
  for (const auto& [name, field] : mesh.fields) spec.parameters.fields[name] = field;
  return spec;
}

template <std::size_t Dim>
void check_dimension(const Case& spec, Mistakes& mistakes) {
  if (Dim == 2 && !spec.model.plane.value)
    mistakes.add({spec.model.plane.where, "missing", R"(Add it: a 2D mesh needs "strain", "stress" or "axisymmetric")",
                  Mistake::Nature::missing_key});
  if (Dim == 3 && spec.model.plane.value) mistakes.add({spec.model.plane.where, "the mesh is 3D", "Remove it"});
  if (Dim == 2 && spec.solver.linear == LinearMethod::multigrid)
    mistakes.add(
        {{spec.time.where.file, 0, "solver.linear"}, "the multigrid is for solids", R"(Use "auto" or "boomeramg")"});
  if (Dim == 3 && spec.output.j_integral.value)
    mistakes.add({spec.output.j_integral.where, "the J integral is for 2D meshes", "Remove it"});
  const std::vector<double>& direction = spec.output.j_direction.value;
  if (!direction.empty() && (direction.size() != 2 || std::hypot(direction[0], direction[1]) == 0))
    mistakes.add({spec.output.j_direction.where, "this is not a direction in the plane", "Give one like [1, 0]"});
}

template <std::size_t Dim>
void check_radius(const Problem<Dim>& problem, Mistakes& mistakes) {
  const double least = std::ranges::min(problem.base.points)[0];
  if (Dim == 2 && problem.spec.model.axisymmetric() && least < -1e-9 * problem.extent)
    mistakes.add({problem.spec.model.plane.where, fmt::format("x is the radius, but the mesh reaches x = {:g}", least),
                  "Mesh only the half of the section to the right of the y axis"});
}

template <std::size_t Dim>
bool needs_grading(const Case& spec, const BaseMesh<Dim>& base) {
  bool found = false;
  for (std::size_t cell = 0; cell < base.cells.size() && !found; ++cell)
    found = base.geometry(cell).size() > oversize * spec.model.length.value;
  return found && spec.adapt.graded && (spec.adapt.mode == AdaptMode::amrc || spec.adapt.mode == AdaptMode::amr);
}

template <std::size_t Dim>
std::vector<std::uint8_t> count_levels(const Case& spec, const BaseMesh<Dim>& base) {
  std::vector<std::uint8_t> levels(base.cells.size(), 0);
  // Without a length, the elastic field may be refined until cells at a singular point hold no error that counts.
  constexpr std::uint8_t elastic_levels = Dim == 2 ? 8 : 5;
  if (spec.adapt.mode == AdaptMode::off && (spec.adapt.refines_elastic_field || spec.adapt.refines_plastic_zone))
    std::ranges::fill(levels, elastic_levels);
  if (spec.adapt.mode == AdaptMode::off) return levels;
  constexpr long most_levels = (child_code_bits - 2) / Dim;
  for (std::size_t cell = 0; cell < levels.size(); ++cell) {
    const double size = base.geometry(cell).size();
    const long count = std::max(0L, std::lround(std::log2(size / spec.adapt.h_min.value)));
    if (count > most_levels)
      throw InputError({spec.adapt.h_min.where,
                        fmt::format("{:g} is too small for base cells of size {:g}", spec.adapt.h_min.value, size),
                        "Check that model.length and the mesh have the same unit, or use a finer base mesh"});
    levels[cell] = static_cast<std::uint8_t>(count);
  }
  return levels;
}

/// For each base cell, its entry in the case's list of materials.
template <std::size_t Dim>
std::vector<int> assign_materials(const Case& spec, const BaseMesh<Dim>& base) {
  const auto filler =
      std::ranges::find_if(spec.materials, [](const auto& entry) { return entry.selector.selects_all(); });
  std::vector<int> entry_of(base.cells.size(),
                            filler == spec.materials.end() ? -1 : static_cast<int>(filler - spec.materials.begin()));
  for (std::size_t entry = 0; entry < spec.materials.size(); ++entry) {
    const Selector& selector = spec.materials[entry].selector;
    if (selector.selects_all()) continue;
    const std::vector<Cover<Dim>> groups = find_groups(base, selector.groups, std::array{int{Dim}});
    const Expression condition(selector.condition.value_or(Formula{"1"}), spec.parameters, Variables::position);
    bool used = false;
    for (std::size_t cell = 0; cell < entry_of.size(); ++cell) {
      const auto holds_cell = [&](const Cover<Dim>& group) { return group.holds(base.cells[cell]); };
      if (!groups.empty() && std::ranges::none_of(groups, holds_cell)) continue;
      if (condition(centroid(base.corners(cell))) == 0) continue;
      entry_of[cell] = static_cast<int>(entry);
      used = true;
    }
    if (!used)
      throw InputError({selector.condition ? selector.condition->where : selector.groups.where,
                        fmt::format("matches no cell of {}", base.source),
                        "Check the coordinates, or remove the material"});
  }
  if (const auto bare = std::ranges::find(entry_of, -1); bare != entry_of.end())
    throw InputError(
        {spec.materials.back().where,
         fmt::format("{} cells have no material, such as the one at ({:g})", std::ranges::count(entry_of, -1),
                     fmt::join(centroid(base.corners(bare - entry_of.begin())), ", ")),
         "Add a [[material]] without region or where to fill the rest"});
  return entry_of;
}

/// Appends a material for each of the strengths, and returns the index of the first.
template <std::size_t Dim>
int add_materials(Problem<Dim>& problem, const MaterialSpec& given, double cell_size) {
  for (const Strength& strength : given.strengths) {
    problem.materials.push_back(Material::from(problem.spec.model, given, strength, cell_size));
    problem.fine_sizes.push_back(cell_size);
  }
  return static_cast<int>(problem.materials.size() - given.strengths.size());
}

template <std::size_t Dim>
void bind_materials(Problem<Dim>& problem) {
  const Case& spec = problem.spec;
  problem.entry_of = assign_materials(spec, problem.base);
  if (LocalMaterials<Dim>::are_needed(spec)) problem.local_materials = std::make_shared<LocalMaterials<Dim>>(problem);
  std::vector<int> first_of_entry;
  first_of_entry.reserve(spec.materials.size());
  for (const MaterialSpec& given : spec.materials)
    first_of_entry.push_back(add_materials(problem, given, spec.adapt.h_min.value));
  // Delta depends on the size of fine cells. The paper takes h_min for that, although they are 0.71 to 1.41 of it.
  const bool is_as_given = spec.adapt.mode == AdaptMode::off;
  const bool own_size =
      (spec.model.fracture == Fracture::strength_surface || spec.model.fracture == Fracture::cohesive) &&
      !problem.levels.empty() &&
      (is_as_given || spec.model.exact.value || spec.adapt.accuracy.value > 0 ||
       !std::ranges::all_of(spec.materials, &MaterialSpec::has_published_force));
  constexpr double sizes_per_octave = 16;  // cells that are this alike share a law; delta then differs by under 0.5 %
  std::map<std::pair<int, double>, int> first_of_size;
  for (std::size_t cell = 0; cell < problem.entry_of.size(); ++cell) {
    const int entry = problem.entry_of[cell];
    problem.first_material.push_back(first_of_entry[entry]);
    if (!own_size) continue;
    double size = std::ldexp(problem.base.geometry(cell).size(), -problem.levels[cell]);
    if (const double length = spec.model.length.value; !is_as_given)
      size = length * std::exp2(std::round(sizes_per_octave * std::log2(size / length)) / sizes_per_octave);
    const auto [known, is_new] = first_of_size.try_emplace({entry, size});
    if (is_new) known->second = add_materials(problem, spec.materials[entry], size);
    problem.first_material.back() = known->second;
  }
  // The solver for metals takes elastic materials too.
  const auto metal =
      std::ranges::find_if(problem.materials, [](const Material& each) { return each.traits().plastic; });
  problem.solid = (metal != problem.materials.end() ? *metal : problem.materials.front()).traits();
  problem.profile = problem.materials.front().crack.profile;
  expects(spec.model.plastic ||
          std::ranges::all_of(problem.materials, [&](const Material& each) { return each.traits() == problem.solid; }));
  if (problem.local_materials) problem.local_materials->complete();
}

}  // namespace

template <std::size_t Dim>
Problem<Dim>::Problem(Case given, MeshData mesh) : spec(with_fields(std::move(given), mesh)), base(std::move(mesh)) {
  for (const Vector<Dim>& point : base.points) extent = std::max(extent, norm(point - base.points[0]));
  Mistakes mistakes;
  check_dimension<Dim>(spec, mistakes);
  check_radius(*this, mistakes);
  graded = needs_grading(spec, base);
  mistakes.collect([&] { levels = count_levels(spec, base); });
  mistakes.collect([&] { bind_materials(*this); });
  for (const BoundarySpec& boundary : spec.boundaries)
    mistakes.collect([&] { boundaries.emplace_back(boundary, base, spec); });
  mistakes.collect([&] {
    cracks = {spec.cracks, base, spec.model.fracture == Fracture::none ? 0 : spec.model.length.value};
  });
  for (const ProbeSpec& probe : spec.probes) mistakes.collect([&] { probes.emplace_back(probe, base); });
  for (const ProbeSpec& gauge : spec.gauges)
    mistakes.collect([&] { gauges.push_back(Probe<Dim>::gauge(gauge, base)); });
  mistakes.collect([&] { gravity = compile_vector<Dim>(spec.model.gravity, spec.parameters); });
  for (const MaterialSpec& material : spec.materials)
    mistakes.collect([&] { body_forces.push_back(compile_vector<Dim>(material.body_force, spec.parameters)); });
  mistakes.collect([&] { initial_velocity = compile_vector<Dim>(spec.initial.velocity, spec.parameters); });
  if (spec.model.heat && !entry_of.empty()) mistakes.collect([&] { heat.emplace(spec).check(base, entry_of); });
  mistakes.collect([&] { check_values(TimeGrid(spec.time, spec.parameters).samples(), base, boundaries, mistakes); });
  if (boundaries.size() == spec.boundaries.size()) bind_constraints(*this, mistakes);
  constexpr double most_cells = 2e8;
  if (const std::vector<double> counts = refined_counts(); spec.adapt.mode == AdaptMode::uniform)
    if (const double cells = std::accumulate(counts.begin(), counts.end(), 0.0); cells > most_cells)
      mistakes.add({spec.adapt.h_min.where, fmt::format("the uniform mesh would have {:.2g} cells", cells),
                    "Use a larger size, or let the mesh adapt"});
  mistakes.throw_if_any();
  for (const Boundary<Dim>& boundary : boundaries) point_vertices.push_back(find_point_vertices(boundary, base));
  if (spec.model.fracture != Fracture::none && (spec.model.seed_tips || spec.adapt.accuracy.value > 0))
    notches = Notches<Dim>(base);
  if (spec.model.seed_tips)
    std::ranges::copy(notches.sharp_tips(base, spec.model.length.value / 2), std::back_inserter(cracks.tips));
  if (graded) singular = find_singular_vertices(*this);
  warnings = find_warnings(*this);
}

template <std::size_t Dim>
const Material& Problem<Dim>::material_at(int base_cell, const Corners<Dim>& cell) const {
  const MaterialSpec& given = spec.materials[entry_of[base_cell]];
  if (local_materials && local_materials->varies_in(base_cell)) return local_materials->at(base_cell, cell);
  if (given.strengths.size() == 1) return materials[first_material[base_cell]];
  return materials[first_material[base_cell] + draw_at(given, centroid(cell)) % given.strengths.size()];
}

template <std::size_t Dim>
std::vector<double> Problem<Dim>::refined_counts() const {
  std::vector<double> counts(levels.size());
  std::ranges::transform(levels, counts.begin(), [&](int level) {
    return spec.adapt.mode == AdaptMode::off ? 1 : std::ldexp(1, int{Dim} * level);
  });
  return counts;
}

template struct Problem<2>;
template struct Problem<3>;

}  // namespace amrc
