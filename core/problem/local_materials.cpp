#include "problem/local_materials.hpp"

#include <fmt/format.h>

#include <bit>

#include "input/material_fields.hpp"
#include "problem/random_strength.hpp"

namespace amrc {
namespace {

/// Keeps 13 bits.
double rounded(double value) {
  constexpr unsigned dropped = 52 - 13;
  return std::bit_cast<double>((std::bit_cast<std::uint64_t>(value) + (1ULL << (dropped - 1))) >> dropped << dropped) +
         0.0;
}

/// Rounds a direction to about a thirtieth of a degree, and leaves its largest component 1 or -1.
void round_direction(std::span<double> components) {
  constexpr double steps = 1024;
  double largest = 0;
  for (const double component : components) largest = std::max(largest, std::abs(component));
  for (double& component : components)
    component = largest > 0 ? std::round(steps * component / largest) / steps + 0.0 : 0;
}

bool is_axis(const MaterialField& field) { return field.key.ends_with("axis"); }

bool has_continuous_draw(const MaterialSpec& given) { return given.random.distribution != Distribution::three_point; }

/// Whether a modulus, a toughness or a strength differs much between two places.
bool differ_much(const MaterialSpec& given, std::span<const double> one, std::span<const double> other) {
  constexpr double much = 0.2;
  for (std::size_t i = 0; i < one.size(); ++i)
    if (!is_axis(given.fields[i]) &&
        std::abs(one[i] - other[i]) > much * std::max(std::abs(one[i]), std::abs(other[i])))
      return true;
  return false;
}

}  // namespace

template <std::size_t Dim>
std::size_t LocalMaterials<Dim>::Hash::operator()(const Recipe& recipe) const {
  std::uint64_t hash = mix(mix(recipe.plain, recipe.interface), std::bit_cast<std::uint64_t>(recipe.strength_factor));
  for (const double value : recipe.values) hash = mix(hash, std::bit_cast<std::uint64_t>(value));
  for (const double value : recipe.normal) hash = mix(hash, std::bit_cast<std::uint64_t>(value));
  return hash;
}

template <std::size_t Dim>
bool LocalMaterials<Dim>::are_needed(const Case& spec) {
  return !spec.interfaces.empty() || std::ranges::any_of(spec.materials, [](const MaterialSpec& given) {
    return !given.fields.empty() || has_continuous_draw(given);
  });
}

template <std::size_t Dim>
LocalMaterials<Dim>::LocalMaterials(Problem<Dim>& problem)
    : problem_(problem), unresolved_shares_(problem.spec.materials.size()) {
  for (MaterialSpec& given : problem.spec.materials) {
    std::vector<Expression>& fields = fields_.emplace_back();
    for (const MaterialField& field : given.fields)
      fields.emplace_back(field.formula, problem.spec.parameters, Variables::position);
    if (!fields.empty()) survey(fields_.size() - 1, given);
  }
}

template <std::size_t Dim>
void LocalMaterials<Dim>::sample(std::size_t entry, const Vector<Dim>& point, std::vector<double>& values) const {
  const std::vector<MaterialField>& fields = problem_.spec.materials[entry].fields;
  values.clear();
  for (const Expression& field : fields_[entry]) values.push_back(field(point));
  for (std::size_t i = 0; i < values.size(); ++i) {
    const bool starts_whole_axis = fields[i].component == 0 && i + Dim <= values.size() &&
                                   fields[i + Dim - 1].component == Dim - 1 && fields[i + Dim - 1].key == fields[i].key;
    if (starts_whole_axis) round_direction(std::span(values).subspan(i, Dim));
    values[i] = rounded(values[i]);
  }
}

template <std::size_t Dim>
void LocalMaterials<Dim>::survey(std::size_t entry, MaterialSpec& given) {
  constexpr double towards_corner = 0.6;
  std::vector<double> means(given.fields.size(), 0);
  std::vector<double> at_centre;
  std::vector<double> aside;
  Vector<Dim> centre{};
  double total = 0;
  for (std::size_t cell = 0; cell < problem_.entry_of.size(); ++cell) {
    if (problem_.entry_of[cell] != static_cast<int>(entry)) continue;
    const Corners<Dim> corners = problem_.base.corners(cell);
    const double volume = problem_.base.geometry(cell).volume;
    centre = centroid(corners);
    sample(entry, centre, at_centre);
    set_fields(given, at_centre, centre);
    total += volume;
    // Directions have no mean, so the last cell's stand for all.
    for (std::size_t i = 0; i < means.size(); ++i)
      means[i] = std::lerp(means[i], at_centre[i], is_axis(given.fields[i]) ? 1 : volume / total);
    for (const Vector<Dim>& corner : corners) {
      const Vector<Dim> point = centre + towards_corner * (corner - centre);
      sample(entry, point, aside);
      set_fields(given, aside, point);
      unresolved_shares_[entry] += differ_much(given, at_centre, aside) ? volume / (Dim + 1) : 0;
    }
  }
  if (total == 0) throw InputError({given.where, "the other materials leave no cell to this one", "Remove it"});
  unresolved_shares_[entry] /= total;
  set_fields(given, means, centre);
}

template <std::size_t Dim>
void LocalMaterials<Dim>::complete() {
  const Case& spec = problem_.spec;
  if (!spec.interfaces.empty()) interfaces_ = Interfaces<Dim>(problem_);
  for (int cell = 0; cell < std::ssize(problem_.entry_of); ++cell) {
    const MaterialSpec& given = spec.materials[problem_.entry_of[cell]];
    const Corners<Dim> corners = problem_.base.corners(cell);
    const bool is_near = spec.model.fracture != Fracture::none && interfaces_.are_near(corners);
    varies_.push_back(is_near || !given.fields.empty() || has_continuous_draw(given));
    if (varies_in(cell)) static_cast<void>(at(cell, corners));  // so that a mistake shows before the run
  }
}

template <std::size_t Dim>
const Material& LocalMaterials<Dim>::at(int base_cell, const Corners<Dim>& cell) {
  const int entry = problem_.entry_of[base_cell];
  const MaterialSpec& given = problem_.spec.materials[entry];
  const Vector<Dim> point = centroid(cell);
  const std::uint64_t draw = given.grain_size > 0 ? draw_at(given, point) : 0;
  recipe_.plain = problem_.first_material[base_cell] + static_cast<int>(draw % given.strengths.size());
  sample(entry, point, recipe_.values);
  recipe_.strength_factor = has_continuous_draw(given) ? rounded(strength_factor(given.random, draw)) : 1;
  recipe_.interface = -1;
  recipe_.normal = {};
  if (const auto* piece = problem_.spec.model.fracture == Fracture::none ? nullptr : interfaces_.piece_of(cell)) {
    recipe_.interface = static_cast<int>(piece->interface);
    std::ranges::copy(piece->normal, recipe_.normal.begin());
    round_direction(recipe_.normal);
  }
  if (const auto known = made_.find(recipe_); known != made_.end()) return known->second;
  return made_.emplace(recipe_, make(base_cell, point)).first->second;
}

template <std::size_t Dim>
Material LocalMaterials<Dim>::make(int base_cell, const Vector<Dim>& point) {
  const Case& spec = problem_.spec;
  MaterialSpec& given = specs_.emplace_back(spec.materials[problem_.entry_of[base_cell]]);
  if (!given.fields.empty()) set_fields(given, recipe_.values, point);
  given.fields = {};
  if (given.poisson < 0 && (spec.model.finite_strain || spec.model.split == Split::spectral) && !given.metal)
    throw InputError({given.where,
                      fmt::format("its Poisson's ratio is {:g} at ({:g})", given.poisson, fmt::join(point, ", ")),
                      "Keep it at 0 or more, for rubber and for the spectral split"});
  Strength& strength = given.strengths[recipe_.plain - problem_.first_material[base_cell]];
  strength.tensile *= recipe_.strength_factor;
  strength.second *= recipe_.strength_factor;
  if (recipe_.interface >= 0)
    weaken(given, spec.interfaces[recipe_.interface], (1 / norm(recipe_.normal)) * recipe_.normal, spec.model);
  Material material = Material::from(spec.model, given, strength, problem_.fine_sizes[recipe_.plain]);
  if (std::holds_alternative<LinearElastic>(material.solid) || std::holds_alternative<Unilateral>(material.solid))
    specs_.pop_back();
  return material;
}

template class LocalMaterials<2>;
template class LocalMaterials<3>;

}  // namespace amrc
