#include "problem/material_warnings.hpp"

#include <fmt/format.h>

#include "model/exact_delta.hpp"
#include "model/general_force.hpp"
#include "problem/local_materials.hpp"

namespace amrc {
namespace {

void warn_of_laws(const Case& spec, const MaterialSpec& given, std::vector<Mistake>& warnings) {
  constexpr double coarsest = 0.7;  // of a crack's own eps, as far as delta has been calibrated
  for (const Location& where : given.unused_strengths)
    warnings.push_back({where, fmt::format("the surface \"{}\" does not use it", given.surface), "Remove it"});
  if (spec.model.fracture == Fracture::none || given.metal || given.has_published_force()) return;
  const Strength& strength = given.strengths[given.strengths.size() / 2];
  const Material material = Material::from(spec.model, given, strength, spec.adapt.h_min.value);
  if (spec.model.fracture == Fracture::strength_surface && given.delta == 0 &&
      has_doubtful_delta(spec.model, given, strength))
    warnings.push_back(
        {given.where, "δ has been calibrated for no material like this, so its toughness may be off by a tenth or more",
         "Check it by a crack of known load, and set material.delta"});
  if (!material.crack.anisotropy) return;
  const double width = std::ranges::min(material.crack.anisotropy->widths);
  if (const double length = width * spec.model.length.value; spec.adapt.h_min.value > coarsest * length)
    warnings.push_back({spec.adapt.h_min.where,
                        fmt::format("a crack in {} may be as narrow as if ε were {:.3g}, which {:.3g} does not resolve",
                                    given.where.key, length, spec.adapt.h_min.value),
                        "Aim at a quarter of that"});
}

template <std::size_t Dim>
void warn_of_variation(const Case& spec, const LocalMaterials<Dim>& local, std::vector<Mistake>& warnings) {
  constexpr double most_unresolved = 0.15;
  for (std::size_t entry = 0; entry < spec.materials.size(); ++entry)
    if (const double share = local.unresolved_shares()[entry];
        share > most_unresolved && spec.adapt.mode != AdaptMode::uniform)
      warnings.push_back({spec.materials[entry].where,
                          fmt::format("its fields vary within the base cells, whose centroids miss {:.0f} % of the "
                                      "pattern. So the stiffness may be off, and a weak place overlooked",
                                      100 * share),
                          "Use a finer base mesh"});
  if (spec.model.fracture != Fracture::strength_surface) return;
  const double length = spec.model.length.value;
  for (std::size_t index = 0; index < spec.interfaces.size(); ++index) {
    const double own = local.interfaces().own_length(index);
    if (length > 2 * own || own > 1.5 * most_length_ratio * length)
      warnings.push_back(
          {spec.interfaces[index].where,
           fmt::format("its own length 3 Gc E / (8 σts²) is {:.3g}, so with ε = {:g} its toughness may be off", own,
                       length),
           fmt::format("Keep ε between 1/{:g} of that and all of it, and check the units", most_length_ratio)});
  }
}

}  // namespace

template <std::size_t Dim>
void warn_of_materials(const Problem<Dim>& problem, std::vector<Mistake>& warnings) {
  for (const MaterialSpec& given : problem.spec.materials) warn_of_laws(problem.spec, given, warnings);
  if (problem.local_materials) warn_of_variation(problem.spec, *problem.local_materials, warnings);
}

template void warn_of_materials(const Problem<2>&, std::vector<Mistake>&);
template void warn_of_materials(const Problem<3>&, std::vector<Mistake>&);

}  // namespace amrc
