#include "problem/interfaces.hpp"

#include <fmt/format.h>

#include "input/text.hpp"

namespace amrc {
namespace {

template <std::size_t Dim>
using Simplex = std::array<Vector<Dim>, Dim>;

/// Its length is the measure of the segment, or twice that of the triangle.
Vector<2> normal_of(const Simplex<2>& ends) { return {ends[1][1] - ends[0][1], ends[0][0] - ends[1][0]}; }
Vector<3> normal_of(const Simplex<3>& corners) { return cross(corners[1] - corners[0], corners[2] - corners[0]); }

template <std::size_t Dim>
double distance_to_segment(const Vector<Dim>& point, const Vector<Dim>& from, const Vector<Dim>& to) {
  const Vector<Dim> way = to - from;
  return norm(point - from - std::clamp(dot(point - from, way) / dot(way, way), 0.0, 1.0) * way);
}

double distance_to(const Vector<2>& point, const Interfaces<2>::Piece& piece) {
  return distance_to_segment(point, piece.corners[0], piece.corners[1]);
}

double distance_to(const Vector<3>& point, const Interfaces<3>::Piece& piece) {
  bool is_above = true;
  double to_edges = std::numeric_limits<double>::infinity();
  for (std::size_t a = 0; a < 3; ++a) {
    const Vector<3>& from = piece.corners[a];
    const Vector<3>& to = piece.corners[(a + 1) % 3];
    is_above = is_above && dot(cross(to - from, point - from), piece.normal) >= 0;
    to_edges = std::min(to_edges, distance_to_segment(point, from, to));
  }
  return is_above ? std::abs(dot(point - piece.corners[0], piece.normal)) : to_edges;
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

/// The toughness of a crack in the middle of a strip that reaches eps to either side and has the toughness `strip`,
/// both in units of that outside it. They differ because the profile of v spills out of the strip.
double toughness_in_strip(double strip, Fracture model) {
  if (model == Fracture::at2) return strip * (1 + strip * std::tanh(1.0)) / (strip + std::tanh(1.0));
  // AT1's profile is two parabolas. The outer one has this length, and the inner one this slope at the crack.
  const double tail = 3 * strip / (1 + std::sqrt(1 + 3 * strip * strip));
  const double slope = (1 + tail / strip) / 2;
  return 3 * (strip * (7 + 6 * slope * (slope - 1)) + tail * tail * tail) / 24;
}

/// The strip's own toughness, for an interface's.
double strip_toughness(double interface, double bulk, Fracture model) {
  constexpr int passes = 12;                // each gains a digit or so
  if (interface >= bulk) return interface;  // a crack then runs beside it
  double strip = interface / bulk;
  for (int pass = 0; pass < passes; ++pass) strip *= interface / bulk / toughness_in_strip(strip, model);
  return strip * bulk;
}

}  // namespace

template <std::size_t Dim>
Interfaces<Dim>::Interfaces(const Problem<Dim>& problem)
    : half_width_(problem.profile.half_width / 2 * problem.spec.model.length.value) {
  const BoundingBox<Dim> body(problem.base.points);
  std::vector<BoundingBox<Dim>> boxes;
  for (std::size_t index = 0; index < problem.spec.interfaces.size(); ++index) {
    const InterfaceSpec& given = problem.spec.interfaces[index];
    const std::size_t before = pieces_.size();
    for (const Simplex<Dim>& corners :
         given.points.value.empty() ? meshed_pieces(problem, given) : drawn_pieces<Dim>(given.points)) {
      if (!body.meets(BoundingBox<Dim>(corners))) continue;
      pieces_.push_back({corners, (1 / norm(normal_of(corners))) * normal_of(corners), index});
      boxes.emplace_back(corners);
    }
    if (pieces_.size() == before)
      throw InputError({given.where, fmt::format("no part of it lies within {}", problem.base.source),
                        "Check its place. The cells on its two sides must share their nodes"});
  }
  tree_ = BoxTree<Dim>(boxes);
}

template <std::size_t Dim>
const typename Interfaces<Dim>::Piece* Interfaces<Dim>::nearest(const Vector<Dim>& point, double within) const {
  const Piece* found = nullptr;
  tree_.for_each_near(point, within, [&](int index) {
    if (const double distance = distance_to(point, pieces_[index]); distance < within) {
      within = distance;
      found = &pieces_[index];
    }
  });
  return found;
}

template <std::size_t Dim>
const typename Interfaces<Dim>::Piece* Interfaces<Dim>::piece_of(const Corners<Dim>& cell) const {
  const Ball<Dim> ball(cell);
  return nearest(ball.centre, std::max(half_width_, ball.radius));
}

template <std::size_t Dim>
bool Interfaces<Dim>::are_near(const Corners<Dim>& cell) const {
  const Ball<Dim> ball(cell);
  return nearest(ball.centre, half_width_ + 2 * ball.radius) != nullptr;
}

void weaken(MaterialSpec& material, const InterfaceSpec& interface, const Vector<3>& normal, const ModelSpec& model) {
  material.toughness = strip_toughness(interface.toughness, material.toughness, model.fracture);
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
