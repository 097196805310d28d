#include "readers/choices.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "input/coarse_start.hpp"
#include "input/document.hpp"
#include "input/text.hpp"
#include "mesh/bounding_box.hpp"
#include "readers/load_mesh.hpp"
#include "shapes/shape.hpp"

namespace amrc {
namespace {

/// The sides of the box around the body, from the longest down.
std::vector<double> sides_of(const Case& spec) {
  std::vector<double> sides;
  if (spec.mesh.file.name.empty()) {
    sides = shape_extent(spec.shape);
  } else {
    const MeshData mesh = read_mesh(spec.mesh.file);
    const Vector<3> all = BoundingBox<3>(mesh.points).sides();
    sides.assign(all.begin(), all.begin() + mesh.dimension);
  }
  for (double& side : sides) side *= spec.mesh.scale.value;
  std::ranges::sort(sides, std::greater());
  return sides;
}

/// The least of 3 Gc E / (8 sigma_ts^2).
double material_length(const Case& spec) {
  double least = std::numeric_limits<double>::infinity();
  for (const MaterialSpec& material : spec.materials)
    for (const Strength& strength : material.strengths) {
      const double own = 3 * material.toughness * material.young / (8 * strength.tensile * strength.tensile);
      if (!(own > 0))
        throw InputError({spec.model.length.where, "missing, and it cannot be chosen for a material that varies",
                          "Add it: about the least of 3 Gc E / (8 tensile_strength^2)"});
      least = std::min(least, own);
    }
  return least;
}

/// Rounds down to two digits.
double rounded(double value) {
  const double unit = std::pow(10, std::floor(std::log10(value)) - 1);
  return std::floor(value / unit + 1e-9) * unit;
}

Case with_choices(const Case& spec, const CaseSource& source, Mistake note) {
  Case settled = parse_case(source);
  settled.mesh.file = spec.mesh.file;
  settled.notes.insert(settled.notes.begin(), std::move(note));
  return settled;
}

/// A geometry has been meshed with the same size.
Case start_coarse(Case spec, CaseSource source) {
  const double size = coarsest_size(sides_of(spec));
  if (!suits_coarse_start(size, spec.model.length.value)) return spec;
  if (spec.mesh.file.name.empty())
    source.overrides.push_back({"mesh.size", fmt::format("{:.3g}", rounded(size) / spec.mesh.scale.value)});
  source.overrides.push_back({"mesh.fit", "false"});
  return with_choices(spec, source,
                      {spec.model.length.where,
                       "is small beside the body, so the mesh starts coarse, and is refined only where that is needed",
                       "Give mesh.size if a load varies over less than a tenth of the body's width"});
}

}  // namespace

Case settle_case(Case spec, CaseSource source) {
  if (!spec.lacks_length()) return spec.mesh.may_start_coarse ? start_coarse(std::move(spec), std::move(source)) : spec;
  const std::vector<double> sides = sides_of(spec);
  const double coarsest = coarsest_size(sides);
  const double length = rounded(std::min(material_length(spec), coarsest));
  std::string choice = fmt::format(
      "was chosen as {:.2g}: at most the material's own length, {:.3g}, and 1/{:.0f} of the body's width, {:.3g}",
      length, material_length(spec), sides[1] / coarsest, sides[1]);
  source.overrides.push_back({"model.length", fmt::format("{:.2g}", length)});

  // Cells of 2 eps throughout would be too many for a large body. The solver then grades the mesh as it needs.
  const double coarse_size = rounded(coarsest);
  constexpr double usual_size = 1.5;  // in units of eps; the largest cells of a shape then need no fitting
  const bool is_large = coarse_size > 2 * length;
  if (spec.mesh.file.name.empty() && spec.shape.size.text.empty()) {
    const std::string size =
        fmt::format("{:.3g}", (is_large ? coarse_size : usual_size * length) / spec.mesh.scale.value);
    source.overrides.push_back({"mesh.size", size});
    choice += ". With it, mesh.size is " + size;
  }
  if (is_large && !Document(source.file_name, source.text).tree().at("mesh").contains("fit")) {
    source.overrides.insert(source.overrides.begin(), {"mesh.fit", "false"});  // the user's own override comes later
    choice += ". The mesh is refined only where that is needed";
  }
  return with_choices(
      spec, source,
      {spec.model.length.where, choice,
       "Give a smaller one if a hole or a ligament is under ten times this; amrc verify tells its effect"});
}

Case settle_case(const CaseSource& source) { return settle_case(parse_case(source), source); }

}  // namespace amrc
