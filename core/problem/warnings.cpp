#include "problem/warnings.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "problem/time_grid.hpp"

#include "mesh/bounding_box.hpp"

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
  if (too_coarse > 0 && spec.adapt.mode != AdaptMode::uniform)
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
    if (spec.model.fracture == Fracture::strength_surface && length > 2 * own_length)
      warnings.push_back({spec.model.length.where,
                          fmt::format("{:g} is too large for {}, whose own length 3 Gc E / (8 σts²) is {:.3g}", length,
                                      material.where.key, own_length),
                          "Use at most that, and check the units"});
  }
  Vector<Dim> sides = BoundingBox<Dim>(base.points).sides();
  std::ranges::sort(sides);
  if (const double width = sides[Dim - 2]; length > width / 5)
    warnings.push_back({spec.model.length.where,
                        fmt::format("{:g} is too large for the part, which is {:.3g} across", length, width),
                        "A crack is about 4 such lengths wide; check the units, and mesh.scale"});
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
  if (step > 30 * *middle || step < *middle / 100)
    warnings.push_back(
        {spec.time.where,
         fmt::format("a time step of {:.3g} is far from the {:.3g} in which a wave crosses a fine cell", step, *middle),
         "Check the units of time and density: with mm, N and s, a density is in tonne/mm³, as in 7.8e-9"});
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

template <std::size_t Dim>
std::vector<Mistake> find_warnings(const Problem<Dim>& problem) {
  const Case& spec = problem.spec;
  std::vector<Mistake> warnings = problem.base.notes;
  if (spec.model.dynamic) warn_of_time_step(problem, warnings);
  if (spec.model.fracture == Fracture::none) return warnings;
  warn_of_length(spec, problem.base, warnings);
  warn_of_sizes(problem, warnings);
  if (spec.model.fatigue) warn_of_cycle(spec, warnings);
  if (spec.adapt.mode == AdaptMode::amrc && spec.adapt.radius.value < 1)
    warnings.push_back({spec.adapt.radius.where,
                        "the window is narrower than a crack, so the fracture energy will be too low",
                        "Use 2 or more"});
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
