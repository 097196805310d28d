#include "problem/warnings.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "problem/time_grid.hpp"

#include "mesh/bounding_box.hpp"
#include "model/exact_delta.hpp"
#include "problem/material_warnings.hpp"

namespace amrc {
namespace {

template <std::size_t Dim>
void warn_of_sizes(const Problem<Dim>& problem, std::vector<Mistake>& warnings) {
  const Case& spec = problem.spec;
  const BaseMesh<Dim>& base = problem.base;
  const double length = spec.model.length.value;
  std::vector<double> sizes(base.cells.size());
  for (std::size_t cell = 0; cell < sizes.size(); ++cell) sizes[cell] = base.geometry(cell).size();
  const auto too_coarse = std::ranges::count_if(sizes, [&](double size) { return size > oversize * length; });
  if (too_coarse > 0 && spec.adapt.mode != AdaptMode::uniform && !(problem.graded && spec.adapt.refines_elastic_field))
    warnings.push_back({spec.model.length.where,
                        fmt::format("{} of {} base cells are coarser than twice this length, up to {:.3g} times it",
                                    too_coarse, sizes.size(), std::ranges::max(sizes) / length),
                        problem.graded
                            ? "They are refined near cracks and under high stress; elsewhere the stiffness is only as "
                              "good as this mesh"
                            : "A crack that meets them will be too tough; use a finer mesh wherever one may run"});
  const double finest = spec.adapt.mode == AdaptMode::off ? std::ranges::min(sizes) : spec.adapt.h_min.value;
  if (finest > 0.51 * length)
    warnings.push_back({spec.model.length.where,
                        fmt::format("the finest cells, of size {:.3g}, do not resolve this length", finest),
                        "Aim at a quarter of it"});
}

/// A slip in units usually shows as a length or a time that is out of all proportion.
template <std::size_t Dim>
void warn_of_length(const Case& spec, const BaseMesh<Dim>& base, std::vector<Mistake>& warnings) {
  const double length = spec.model.length.value;
  for (const MaterialSpec& material : spec.materials) {
    const double strength = material.strengths[material.strengths.size() / 2].tensile;
    const double own_length = 3 * material.toughness * material.young / (8 * strength * strength);
    if (material.metal) continue;
    if (spec.model.fracture == Fracture::strength_surface && length > 2 * own_length)
      warnings.push_back({spec.model.length.where,
                          fmt::format("{:g} is too large for {}, whose own length 3 Gc E / (8 σts²) is {:.3g}", length,
                                      material.where.key, own_length),
                          "Use at most that, and check the units"});
    const bool is_exact = spec.model.exact.value ||
                          (spec.model.fracture == Fracture::strength_surface && !material.has_published_force());
    if (is_exact && material.delta == 0 && (spec.model.finite_strain || own_length > 1.5 * most_length_ratio * length))
      warnings.push_back({spec.model.exact.where,
                          fmt::format("is known at small strain and for ε down to 1/{:g} of the material's own length, "
                                      "so the toughness of {} may be off",
                                      most_length_ratio, material.where.key),
                          "Check it by a crack of known load, and set material.delta"});
  }
  Vector<Dim> sides = BoundingBox<Dim>(base.points).sides();
  std::ranges::sort(sides);
  if (const double width = sides[Dim - 2]; length > width / 5)
    warnings.push_back({spec.model.length.where,
                        fmt::format("{:g} is too large for the part, which is {:.3g} across", length, width),
                        "A crack is about 4 such lengths wide; check the units, and mesh.scale"});
}

/// The other models know no zone in which a crack still carries traction, and so make such a part too strong.
template <std::size_t Dim>
void warn_of_process_zone(const Case& spec, const BaseMesh<Dim>& base, std::vector<Mistake>& warnings) {
  if (spec.model.fracture != Fracture::strength_surface || spec.model.finite_strain) return;
  Vector<Dim> sides = BoundingBox<Dim>(base.points).sides();
  std::ranges::sort(sides);
  for (const MaterialSpec& material : spec.materials)
    if (const double own_length = material.young * material.toughness /
                                  std::pow(material.strengths[material.strengths.size() / 2].tensile, 2);
        !material.metal && own_length > sides[Dim - 2])
      warnings.push_back(
          {material.where,
           fmt::format("its length E Gc / σts² of {:.3g} is large beside the part, which is {:.3g} across", own_length,
                       sides[Dim - 2]),
           R"(For concrete, mortar or rock, set model.fracture = "cohesive")"});
}

template <std::size_t Dim>
void warn_of_time_step(const Problem<Dim>& problem, std::vector<Mistake>& warnings) {
  const Case& spec = problem.spec;
  std::vector<double> transits(problem.base.cells.size());
  for (std::size_t cell = 0; cell < transits.size(); ++cell) {
    const MaterialSpec& material = spec.materials[problem.entry_of[cell]];
    transits[cell] = std::ldexp(problem.base.geometry(cell).size(), -problem.levels[cell]) *
                     std::sqrt(material.density / material.young);
  }
  const auto middle = transits.begin() + std::ssize(transits) / 2;
  std::ranges::nth_element(transits, middle);
  const double step = spec.time.end / static_cast<double>(TimeGrid(spec.time, spec.parameters).count());
  if (step > (spec.model.is_explicit ? 3000 : 30) * *middle || step < *middle / 100)
    warnings.push_back(
        {spec.time.where,
         fmt::format("a time step of {:.3g} is far from the {:.3g} in which a wave crosses a fine cell", step, *middle),
         "Check the units of time and density: with mm, N and s, a density is in tonne/mm³, as in 7.8e-9"});
}

void warn_of_locking(const Case& spec, std::vector<Mistake>& warnings) {
  constexpr double locks_from = 0.485;  // a beam that is ten cells deep is then a tenth too stiff
  if (spec.model.element != Element::lagrange || spec.model.plane.value == Plane::stress) return;
  if (spec.model.plastic)
    warnings.push_back({{spec.time.where.file, 0, "model.element"},
                        "the linear element locks in plastic flow, so the body may be far too strong",
                        "Remove it"});
  if (spec.model.finite_strain) return;
  for (const MaterialSpec& material : spec.materials)
    if (material.poisson > locks_from)
      warnings.push_back(
          {material.where,
           fmt::format("with a Poisson's ratio of {:.4g} the linear element locks, so the body may be far too stiff",
                       material.poisson),
           R"(Set model.element = "crouzeix-raviart" in a static case without closure, or use a lower ratio)"});
}

/// A cell belongs to a region by its centroid. Points near its corners tell how much of the region that gets wrong.
template <std::size_t Dim>
void warn_of_thin_regions(const Problem<Dim>& problem, std::vector<Mistake>& warnings) {
  constexpr double most_misplaced = 0.3;  // of the region's volume; a layer that is one cell thick has about this much
  constexpr double towards_corner = 0.6;
  const BaseMesh<Dim>& base = problem.base;
  for (const MaterialSpec& material : problem.spec.materials) {
    const std::optional<Formula>& where = material.selector.condition;
    if (!where || !material.selector.groups.value.empty()) continue;
    const Expression condition(*where, problem.spec.parameters, Variables::position);
    double taken = 0;
    double misplaced = 0;
    for (std::size_t cell = 0; cell < base.cells.size(); ++cell) {
      const Corners<Dim> corners = base.corners(cell);
      const Vector<Dim> centre = centroid(corners);
      const bool is_inside = condition(centre) != 0;
      const double volume = base.geometry(cell).volume;
      taken += is_inside ? volume : 0;
      for (const Vector<Dim>& corner : corners)
        misplaced +=
            (condition(centre + towards_corner * (corner - centre)) != 0) != is_inside ? volume / (Dim + 1) : 0;
    }
    if (misplaced > most_misplaced * taken)
      warnings.push_back({where->where, "the region is about as thin as the base cells, so they miss much of it",
                          "Use a mesh that follows its sides, or a smaller mesh.size there"});
  }
}

/// Within the width of a crack from the tip, such a load acts on damaged material.
template <std::size_t Dim>
void warn_of_loaded_tips(const Problem<Dim>& problem, std::vector<Mistake>& warnings) {
  for (std::size_t i = 0; i < problem.boundaries.size(); ++i)
    if (const Boundary<Dim>& boundary = problem.boundaries[i];
        boundary.loads_facets() &&
        problem.notches.has_sharp_tip([&](int vertex) { return boundary.place.has_vertex(vertex); }))
      warnings.push_back(
          {problem.spec.boundaries[i].where,
           "this loads a sharp notch up to its tip, so a crack starts there up to a third too late, and then tears the "
           "faces off",
           "Make it a [[crack]] with a pressure instead"});
}

void warn_of_cycle(const Case& spec, std::vector<Mistake>& warnings) {
  const Located<double>& period = spec.model.fatigue->period;
  const TimeGrid grid(spec.time, spec.parameters);
  if (period.value < spec.time.end && (grid.after(0) > 0.51 * period.value ||
                                       !spec.model.fatigue->ends_cycle(grid.first_from((1 - 1e-6) * period.value))))
    warnings.push_back({period.where, "the steps do not divide a cycle, so peaks are missed and no cycles are jumped",
                        "Set time.step to a half or a quarter of the period"});
}

/// The cells beside a line of broken nodes still join its two sides.
template <std::size_t Dim>
bool seeds_crack_without_cells(const Boundary<Dim>& boundary, const BaseMesh<Dim>& base, double time,
                               double broken_below) {
  std::ptrdiff_t most_in_a_cell = 0;
  for (std::size_t cell = 0; cell < base.cells.size() && boundary.phase_field; ++cell)
    most_in_a_cell = std::max(most_in_a_cell, std::ranges::count_if(base.cells[cell], [&](int vertex) {
                                return boundary.place.has_vertex(vertex) &&
                                       base.boundary_incidence.around(vertex).empty() &&
                                       boundary.phase_field_at(base.points[vertex], time) <= broken_below;
                              }));
  return most_in_a_cell == Dim;
}

}  // namespace

std::vector<Mistake> steerable_warnings(const Case& spec) {
  if (spec.adapt.mode != AdaptMode::amrc || spec.adapt.radius.value >= 1) return {};
  return {{spec.adapt.radius.where, "the window is narrower than a crack, so the fracture energy will be too low",
           "Use 2 or more"}};
}

template <std::size_t Dim>
std::vector<Mistake> find_warnings(const Problem<Dim>& problem) {
  const Case& spec = problem.spec;
  std::vector<Mistake> warnings = problem.base.notes;
  if (spec.model.dynamic) warn_of_time_step(problem, warnings);
  warn_of_locking(spec, warnings);
  warn_of_thin_regions(problem, warnings);
  warn_of_materials(problem, warnings);
  if (spec.model.fracture == Fracture::none) return warnings;
  warn_of_length(spec, problem.base, warnings);
  warn_of_process_zone(spec, problem.base, warnings);
  warn_of_sizes(problem, warnings);
  if (!spec.model.dynamic) warn_of_loaded_tips(problem, warnings);
  if (spec.model.fatigue) warn_of_cycle(spec, warnings);
  std::ranges::copy(steerable_warnings(spec), std::back_inserter(warnings));
  for (std::size_t i = 0; i < problem.boundaries.size(); ++i)
    if (seeds_crack_without_cells(problem.boundaries[i], problem.base, spec.time.end, problem.profile.broken_below))
      warnings.push_back({spec.boundaries[i].where,
                          "v = 0 covers no whole cell, so this crack carries load until it has opened",
                          "Use a [[crack]] or a notch instead"});
  return warnings;
}

template std::vector<Mistake> find_warnings(const Problem<2>&);
template std::vector<Mistake> find_warnings(const Problem<3>&);

}  // namespace amrc
