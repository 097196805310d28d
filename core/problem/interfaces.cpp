#include "problem/interfaces.hpp"

#include <fmt/format.h>

#include "model/exact_delta.hpp"

namespace amrc {
namespace {

template <std::size_t Dim>
using Simplex = std::array<Vector<Dim>, Dim>;

/// Its length is the measure of the segment, or twice that of the triangle.
Vector<2> normal_of(const Simplex<2>& ends) { return {ends[1][1] - ends[0][1], ends[0][0] - ends[1][0]}; }
Vector<3> normal_of(const Simplex<3>& corners) { return cross(corners[1] - corners[0], corners[2] - corners[0]); }

double distance_to(const Vector<2>& point, const Simplex<2>& ends) {
  return distance_to_segment(point, ends[0], ends[1]);
}

double distance_to(const Vector<3>& point, const Simplex<3>& corners) {
  const Vector<3> normal = normal_of(corners);
  bool is_above = true;
  double to_edges = std::numeric_limits<double>::infinity();
  for (std::size_t a = 0; a < 3; ++a) {
    const Vector<3>& from = corners[a];
    const Vector<3>& to = corners[(a + 1) % 3];
    is_above = is_above && dot(cross(to - from, point - from), normal) >= 0;
    to_edges = std::min(to_edges, distance_to_segment(point, from, to));
  }
  return is_above ? std::abs(dot(point - corners[0], normal)) / norm(normal) : to_edges;
}

/// The segments of a polyline, or a fan of triangles over a polygon.
template <std::size_t Dim>
std::vector<Simplex<Dim>> drawn_pieces(const Located<std::vector<std::vector<double>>>& given) {
  constexpr double least_cosine = 0.9999;
  if (given.value.size() < Dim ||
      std::ranges::any_of(given.value, [](const auto& point) { return point.size() != Dim; }))
    throw InputError({given.where, fmt::format("the mesh has {} dimensions", Dim),
                      "Give at least that many points, each with that many coordinates"});
  std::vector<Simplex<Dim>> pieces(given.value.size() + 1 - Dim);
  for (std::size_t k = 0; k < pieces.size(); ++k)
    for (std::size_t a = 0; a < Dim; ++a)
      std::ranges::copy(given.value[Dim == 3 && a == 0 ? 0 : k + a], pieces[k][a].begin());
  std::erase_if(pieces, [](const Simplex<Dim>& piece) { return norm(normal_of(piece)) == 0; });
  for (const Simplex<Dim>& piece : pieces)
    if (const Vector<Dim> first = normal_of(pieces[0]), own = normal_of(piece);
        Dim == 3 && dot(first, own) < least_cosine * norm(first) * norm(own))
      throw InputError({given.where, "the polygon is not flat and convex", "Give its corners in turn, or divide it"});
  return pieces;
}

/// Per base cell: the last of the sides that it belongs to, or -1. A material's name wins over a group's.
template <std::size_t Dim>
std::vector<int> find_sides(const Problem<Dim>& problem, const Located<std::vector<std::string>>& names) {
  std::vector<int> sides(problem.base.cells.size(), -1);
  for (int side = 0; side < std::ssize(names.value); ++side) {
    const auto is_named = [&](const MaterialSpec& material) { return material.name == names.value[side]; };
    std::vector<Cover<Dim>> groups;
    if (std::ranges::none_of(problem.spec.materials, is_named))
      groups = find_groups(problem.base, {{names.value[side]}, names.where}, std::array{int{Dim}});
    for (std::size_t cell = 0; cell < sides.size(); ++cell)
      if (groups.empty() ? is_named(problem.spec.materials[problem.entry_of[cell]])
                         : groups[0].holds(problem.base.cells[cell]))
        sides[cell] = side;
  }
  return sides;
}

/// The inner facets of the base mesh that an interface names.
template <std::size_t Dim>
std::vector<Simplex<Dim>> meshed_pieces(const Problem<Dim>& problem, const InterfaceSpec& given) {
  const BaseMesh<Dim>& base = problem.base;
  const std::vector<int> sides = find_sides(problem, given.between);
  const std::vector<Cover<Dim>> groups = find_groups(base, given.on, std::array{int{Dim} - 1, 0});
  std::vector<Simplex<Dim>> pieces;
  for (int cell = 0; cell < std::ssize(base.cells); ++cell)
    for (int opposite = 0; opposite <= int{Dim}; ++opposite) {
      const std::array<int, Dim> facet = base.vertices({cell, opposite});
      const bool is_named = std::ranges::any_of(groups, [&](const Cover<Dim>& group) { return group.holds(facet); });
      const auto lies_beyond = [&](int other) {
        return other > cell &&
               (is_named || (sides[other] != sides[cell] && std::min(sides[other], sides[cell]) >= 0)) &&
               base.cell_incidence.has(other, facet);
      };
      if (std::ranges::any_of(base.cell_incidence.around(facet[0]), lies_beyond))
        pieces.push_back(at_nodes(base.points, facet));
    }
  return pieces;
}

/// The least Young's modulus of the base cells along some pieces, or 0 if the body has none there.
template <std::size_t Dim>
double softest_along(const Problem<Dim>& problem, const std::vector<Simplex<Dim>>& pieces) {
  std::vector<BoundingBox<Dim>> boxes(pieces.begin(), pieces.end());
  const BoxTree<Dim> tree(boxes);
  double least = 0;
  for (std::size_t cell = 0; cell < problem.entry_of.size(); ++cell) {
    const double young = problem.spec.materials[problem.entry_of[cell]].young;
    if (least > 0 && young >= least) continue;
    const Ball<Dim> ball(problem.base.corners(cell));
    tree.for_each_near(ball.centre, ball.radius, [&](int piece) {
      if (distance_to(ball.centre, pieces[piece]) < ball.radius) least = young;
    });
  }
  return least;
}

/// A strip holds all the damage of a crack along it, so that the crack takes the strip's own toughness. With a strength
/// surface the damage around a tip is wider than the crack's profile, and grows with the interface's own length.
double half_width_of(const ModelSpec& model, const CrackProfile& profile, double own_length) {
  constexpr double tip_width = 1.2;  // with this, J was within 3 % of Gc up to own lengths of 20 eps
  const double length_ratio = model.fracture == Fracture::strength_surface ? own_length / model.length.value : 0;
  return model.length.value *
         std::max(profile.half_width, tip_width * std::sqrt(std::min(length_ratio, most_length_ratio)));
}

}  // namespace

template <std::size_t Dim>
Interfaces<Dim>::Interfaces(const Problem<Dim>& problem) {
  std::vector<BoundingBox<Dim>> boxes;
  for (const InterfaceSpec& given : problem.spec.interfaces) {
    const std::vector<Simplex<Dim>> pieces =
        given.points.value.empty() ? meshed_pieces(problem, given) : drawn_pieces<Dim>(given.points);
    const double young = softest_along(problem, pieces);
    if (young == 0)
      throw InputError({given.where, fmt::format("no part of it lies within {}", problem.base.source),
                        "Check its place. The cells on its two sides must share their nodes"});
    for (const Simplex<Dim>& corners : pieces) {
      pieces_.push_back({corners, normal_of(corners), own_lengths_.size()});
      boxes.emplace_back(corners);
    }
    own_lengths_.push_back(3 * given.toughness * young / (8 * given.tensile_strength * given.tensile_strength));
    half_widths_.push_back(half_width_of(problem.spec.model, problem.profile, own_lengths_.back()));
    widest_ = std::max(widest_, half_widths_.back());
  }
  tree_ = BoxTree<Dim>(boxes);
}

template <std::size_t Dim>
const typename Interfaces<Dim>::Piece* Interfaces<Dim>::piece_of(const Corners<Dim>& cell) const {
  const Ball<Dim> ball(cell);
  const Piece* found = nullptr;
  double least = std::numeric_limits<double>::infinity();
  tree_.for_each_near(ball.centre, std::max(widest_, ball.radius), [&](int index) {
    const Piece& piece = pieces_[index];
    const double distance = distance_to(ball.centre, piece.corners);
    if (distance >= std::min(least, std::max(half_widths_[piece.interface], ball.radius))) return;
    least = distance;
    found = &piece;
  });
  return found;
}

template <std::size_t Dim>
bool Interfaces<Dim>::are_near(const Corners<Dim>& cell) const {
  const Ball<Dim> ball(cell);
  const double reach = widest_ + 2 * ball.radius;
  bool found = false;
  tree_.for_each_near(ball.centre, reach,
                      [&](int index) { found = found || distance_to(ball.centre, pieces_[index].corners) < reach; });
  return found;
}

void weaken(MaterialSpec& material, const InterfaceSpec& interface, const Vector<3>& normal, const ModelSpec& model) {
  if (material.metal)
    throw InputError({interface.where, fmt::format("it reaches {}, which yields", material.where.key),
                      "Mesh a layer of a weaker material instead"});
  material.toughness = interface.toughness;
  material.axes.toughness_ratio = 1;
  material.delta = 0;
  if (model.fracture == Fracture::strength_surface && !model.finite_strain) {
    material.weak_plane = {normal, interface.tensile_strength, interface.shear_strength};
    return;
  }
  for (Strength& strength : material.strengths) {
    if (strength.tensile > 0) strength.second *= interface.tensile_strength / strength.tensile;
    strength.tensile = interface.tensile_strength;
  }
}

template class Interfaces<2>;
template class Interfaces<3>;

}  // namespace amrc
