#include "readers/choices.hpp"

#include <fmt/format.h>

#include <algorithm>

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

}  // namespace

Case settle_case(Case spec, CaseSource source) {
  if (!spec.lacks_length()) return spec;
  const std::vector<double> sides = sides_of(spec);
  const double width = sides[1];  // a plate's thickness need not be resolved
  const int lengths_across = sides.size() == 2 ? 50 : 15;
  const double length = rounded(std::min(material_length(spec), width / lengths_across));
  std::string choice = fmt::format(
      "was chosen as {:.2g}: at most the material's own length, {:.3g}, and 1/{} of the body's width, {:.3g}", length,
      material_length(spec), lengths_across, width);
  source.overrides.push_back({"model.length", fmt::format("{:.2g}", length)});

  // Cells of 2 eps throughout would be too many for a large body. The solver then grades the mesh as it needs.
  const double coarse_size = rounded(width / lengths_across);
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
  Case settled = parse_case(source);
  settled.mesh.file = spec.mesh.file;
  settled.notes.insert(
      settled.notes.begin(),
      {spec.model.length.where, choice,
       "Give a smaller one if a hole or a ligament is under ten times this; amrc verify tells its effect"});
  return settled;
}

Case settle_case(const CaseSource& source) { return settle_case(parse_case(source), source); }

}  // namespace amrc
