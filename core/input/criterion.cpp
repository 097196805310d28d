#include "input/criterion.hpp"

#include "input/case_tables.hpp"
#include "input/material_fields.hpp"

namespace amrc {
namespace {

/// It is a multiple of 6, so that shear and equibiaxial stress are nodes. An edge that runs through a cell is rounded
/// by up to half a per cent.
constexpr int divisions = 96;

std::size_t node_of(bool is_pressed, int i, int j) {
  return ((is_pressed ? divisions + 1 : 0) + i) * (divisions + 1) + j;
}

/// A formula that is not defined at a stress, as beyond the apex of a parabola, counts as broken there.
bool holds(const Expression& criterion, const std::array<double, 3>& direction, double size) {
  try {
    return criterion.with(std::array{size * direction[0], size * direction[1], size * direction[2]}) < 1;
  } catch (const InputError&) {
    return false;
  }
}

/// The least multiple of a stress at which the material breaks. It is infinite if that is beyond `most`.
double strength_along(const Expression& criterion, const std::array<double, 3>& direction, double least, double most) {
  constexpr int halvings = 20;
  if (!holds(criterion, direction, least))
    throw InputError({criterion.where(),
                      fmt::format("it is not below 1 under next to no stress, in the direction ({:.3g})",
                                  fmt::join(direction, ", ")),
                      R"(Write it so that it rises to 1 on the surface, as in "s1 / 27 - s3 / 77")"});
  double low = least;
  while (low < most && holds(criterion, direction, 2 * low)) low *= 2;
  if (low >= most) return std::numeric_limits<double>::infinity();
  double width = low;
  for (int halving = 0; halving < halvings; ++halving)
    if (width /= 2; holds(criterion, direction, low + width)) low += width;
  return low + width / 2;
}

}  // namespace

Criterion::Criterion(const Formula& formula, const Parameters& parameters)
    : utilisations_(node_of(true, divisions + 1, 0)) {
  constexpr double any_unit = 1e20;  // a strength lies within this factor of 1
  constexpr double weakest = 1e-2;   // of the tensile strength
  constexpr double strongest = 1e4;
  const Expression criterion(formula, parameters, Variables::none, {"s1", "s2", "s3"});
  tensile_strength_ = strength_along(criterion, {1, 0, 0}, 1 / any_unit, any_unit);
  if (std::isinf(tensile_strength_))
    throw InputError({formula.where, "it never reaches 1 in uniaxial tension",
                      "Tension is positive, and s1 is the largest principal stress"});
  for (const bool is_pressed : {false, true})
    for (int i = 0; i <= divisions; ++i)
      for (int j = 0; i + j <= divisions; ++j) {
        const double middle = is_pressed ? i + j - divisions : divisions - i - j;
        const std::array direction = {(middle + i) / divisions, middle / divisions, (middle - j) / divisions};
        utilisations_[node_of(is_pressed, i, j)] =
            1 / strength_along(criterion, direction, weakest * tensile_strength_, strongest * tensile_strength_);
      }
}

std::array<double, 3> Criterion::slopes(const std::array<double, 3>& principal) const {
  const auto [most, middle, least] = principal;
  const double size = most - least + std::abs(middle);
  if (size <= 0 || !std::isfinite(size)) return {};
  const double along_i = divisions * (most - middle) / size;
  const double along_j = divisions * (middle - least) / size;
  const int i = std::clamp(static_cast<int>(along_i), 0, divisions - 1);
  const int j = std::clamp(static_cast<int>(along_j), 0, divisions - 1 - i);
  // The square at (i, j) is two cells, which have their right angles at its corners (0, 0) and (1, 1).
  const int corner = i + j < divisions - 1 && along_i + along_j > i + j + 1 ? 1 : 0;
  const auto at = [&](int step_i, int step_j) { return utilisations_[node_of(middle < 0, i + step_i, j + step_j)]; };
  const double by_i = at(1, corner) - at(0, corner);
  const double by_j = at(corner, 1) - at(corner, 0);
  const double by_size = at(corner, corner) - by_i * (i + corner) - by_j * (j + corner);
  const double by_upper_gap = by_size + divisions * by_i;
  const double by_lower_gap = by_size + divisions * by_j;
  return {by_upper_gap, by_lower_gap - by_upper_gap + (middle < 0 ? -by_size : by_size), -by_lower_gap};
}

void read_criterion(const Table& table, const Parameters& parameters, MaterialSpec& material) {
  constexpr double tolerated = 1e-3;
  if (material.surface != "custom") {
    if (!material.surface.empty())
      table.forbid("criterion", "belongs to a surface of your own", R"(Set surface = "custom", or remove it)");
    return;
  }
  table.require("criterion", R"(a surface of your own is an expression, such as "s1 / 27 - s3 / 77")");
  if (const std::optional<Formula> formula = table.formula("criterion"))
    table.attempt([&] { material.criterion = std::make_shared<Criterion>(*formula, parameters); });
  if (!material.criterion) return;
  const double tensile = material.criterion->tensile_strength();
  if (table.has("tensile_strength") && std::abs(table.get<double>("tensile_strength") / tensile - 1) > tolerated)
    table.complain(table.where("tensile_strength"), fmt::format("the criterion gives {:g}", tensile), "Remove it");
  for (std::size_t level = 0; level < material.strengths.size(); ++level)
    material.strengths[level].tensile = level_factor(material, level) * tensile;
}

}  // namespace amrc
