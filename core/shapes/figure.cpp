#include "shapes/figure.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace amrc {
namespace {

using Point = Vector<2>;

Point as_point(const std::vector<double>& given) { return {given[0], given[1]}; }

Point plane_point(const std::vector<double>& given, const Location& where) {
  if (given.size() != 2) throw InputError({where, "this lies in the plane of x and y", "Give it as [x, y]"});
  return as_point(given);
}

/// Whether a ray from the point crosses the sides an odd number of times.
bool encloses(const std::vector<PlaneCurve>& sides, const Point& point) {
  const auto is_crossed = [&](const PlaneCurve& side) {
    if (side.is_circle()) return norm(point - side.centre()) < side.radius;
    const auto& [a, b] = side.ends;
    return (a[1] > point[1]) != (b[1] > point[1]) &&
           std::lerp(a[0], b[0], (point[1] - a[1]) / (b[1] - a[1])) > point[0];
  };
  return std::ranges::count_if(sides, is_crossed) % 2 == 1;
}

std::vector<PlaneCurve> edges_of(const std::vector<Point>& corners) {
  std::vector<PlaneCurve> edges;
  edges.reserve(corners.size());
  for (std::size_t i = 0; i < corners.size(); ++i) edges.push_back({{corners[i], corners[(i + 1) % corners.size()]}});
  return edges;
}

void draw_rectangle(const ShapeSpec& shape, Figure& figure) {
  const std::size_t dimension = shape.kind == ShapeKind::box ? 3 : 2;
  for (const Coordinates* corner : {&shape.from, &shape.to})
    if (corner->value.size() != dimension)
      throw InputError(
          {corner->where, fmt::format("this shape has {} dimensions", dimension), "Give that many coordinates"});
  for (std::size_t i = 0; i < dimension; ++i)
    if (shape.to.value[i] <= shape.from.value[i])
      throw InputError({shape.to.where, "the shape is empty", "Make each coordinate larger than that of mesh.from"});
  const Point low = as_point(shape.from.value);
  const Point high = as_point(shape.to.value);
  const Point top_left = {low[0], high[1]};
  const Point bottom_right = {high[0], low[1]};
  figure.sides = {{{low, top_left}}, {{bottom_right, high}}, {{low, bottom_right}}, {{top_left, high}}};
  figure.side_names = {"left", "right", "bottom", "top"};
  figure.box = BoundingBox<2>(std::array{low, high});
}

void draw_disc(const ShapeSpec& shape, Figure& figure) {
  const Point centre = plane_point(shape.centre.value, shape.centre.where);
  const Point corner = {shape.radius, shape.radius};
  figure.sides = {PlaneCurve::circle(centre, shape.radius)};
  figure.side_names = {"outside"};
  figure.box = BoundingBox<2>(std::array{centre - corner, centre + corner});
}

void draw_polygon(const ShapeSpec& shape, Figure& figure) {
  const Location& where = shape.points.where;
  std::vector<Point> corners;
  corners.reserve(shape.points.value.size());
  for (const std::vector<double>& given : shape.points.value) corners.push_back(plane_point(given, where));
  if (corners.size() > 1 && corners.front() == corners.back()) corners.pop_back();
  if (corners.size() < 3 || std::ranges::adjacent_find(corners) != corners.end())
    throw InputError({where, "this is no polygon", "Give three corners or more, each of them once"});
  figure.sides = edges_of(corners);
  figure.box = BoundingBox<2>(corners);
  for (std::size_t side = 0; side < corners.size(); ++side) {
    figure.side_names.push_back(fmt::format("side_{}", side + 1));
    for (std::size_t other = 0; other < side; ++other) {
      const std::size_t shared_corners = other + 1 == side || side - other + 1 == corners.size() ? 1 : 0;
      if (figure.sides[side].crossings(figure.sides[other], figure.rounding()).size() > shared_corners)
        throw InputError({where, fmt::format("its sides {} and {} cross or touch", other + 1, side + 1),
                          "Give the corners in order around the polygon"});
    }
  }
}

PlaneCurve draw_hole(const HoleSpec& spec, const Figure& figure) {
  const PlaneCurve hole = PlaneCurve::circle(plane_point(spec.centre.value, spec.centre.where), spec.radius);
  const auto cuts = [&](const PlaneCurve& side) { return side.distance(hole.centre()) < hole.radius; };
  if (!encloses(figure.sides, hole.centre()) && std::ranges::none_of(figure.sides, cuts))
    throw InputError({spec.centre.where, "the hole lies outside the shape", "Check its coordinates"});
  for (const std::vector<PlaneCurve>* curves : {&figure.sides, &figure.holes})
    for (const PlaneCurve& curve : *curves) {
      const double distance = curve.is_circle() ? norm(curve.centre() - hole.centre()) : curve.distance(hole.centre());
      if (std::abs(std::abs(distance - hole.radius) - curve.radius) <= figure.rounding() ||
          std::abs(distance + hole.radius - curve.radius) <= figure.rounding())
        throw InputError({spec.centre.where, "the hole just touches a side or another hole",
                          "Leave some material between them, or let them overlap"});
    }
  return hole;
}

/// One end of a notch, and the side or hole that it lies on, if any.
struct NotchEnd {
  Point point{};
  const PlaneCurve* rim = nullptr;
};

/// Moves the end onto a curve that it barely misses. On a circle or a slope, coordinates cannot be typed exactly.
NotchEnd place(const Coordinates& given, const Figure& figure) {
  constexpr double typing_error = 1e-3;  // of the radius or the length
  const Point point = as_point(given.value);
  for (const std::vector<PlaneCurve>* curves : {&figure.sides, &figure.holes})
    for (const PlaneCurve& curve : *curves) {
      const Point along = curve.ends[1] - curve.ends[0];
      if (curve.is_circle() || (along[0] != 0 && along[1] != 0)) {
        if (curve.distance(point) < typing_error * (curve.radius + norm(along))) return {curve.nearest(point), &curve};
      } else if (curve.distance(point) < figure.rounding()) {
        return {along[0] == 0 ? Point{curve.ends[0][0], point[1]} : Point{point[0], curve.ends[0][1]}, &curve};
      }
    }
  if (!encloses(figure.sides, point))
    throw InputError({given.where, "lies outside the shape", "Put it inside, or on the outline"});
  const auto hole = std::ranges::find_if(figure.holes, [&](const PlaneCurve& each) { return encloses({each}, point); });
  return {point, hole == figure.holes.end() ? nullptr : &*hole};
}

/// Where a notch's face meets the rim. It runs through `near` from the direction of `inner`.
Point mouth_corner(const Point& inner, const Point& near, const PlaneCurve& rim, const Figure& figure,
                   const Location& where) {
  if (rim.distance(near) <= figure.rounding()) return near;
  const std::vector<Point> found = PlaneCurve{{inner, near + (near - inner)}}.crossings(rim, figure.rounding());
  if (found.empty())
    throw InputError({where, "the notch's mouth reaches outside the shape", "Narrow it, or move the notch"});
  return std::ranges::min(found, {}, [&](const Point& point) { return norm(point - inner); });
}

/// The corners of a notch with a width. If it has a mouth, that lies between the last and the first.
std::vector<Point> outline_of(const NotchSpec& spec, const NotchEnd& from, const Point& tip, const Figure& figure) {
  const double length = norm(tip - from.point);
  const Point along = (1 / length) * (tip - from.point);
  const Point half = (spec.mouth / 2 / length) * left_of(tip - from.point);
  const auto corner = [&](const Point& inner, const Point& near) {
    return mouth_corner(inner, near, *from.rim, figure, spec.from.where);
  };
  if (!spec.taper) {
    if (from.rim == nullptr) return {from.point, 0.5 * (from.point + tip) - half, tip, 0.5 * (from.point + tip) + half};
    if (from.rim->is_circle()) return {corner(tip, from.point - half), tip, corner(tip, from.point + half)};
    const Point side = from.rim->ends[1] - from.rim->ends[0];
    const Point aside = spec.mouth / 2 * Point{side[0] / norm(side), side[1] / norm(side)};
    return {corner(tip, from.point - aside), tip, corner(tip, from.point + aside)};
  }
  const double taper = spec.taper->value;
  if (taper >= (from.rim == nullptr ? length / 2 : length))
    throw InputError({spec.taper->where, "the notch is too short for this", "Shorten it, or remove it for a wedge"});
  const Point shoulder = tip - taper * along;
  std::vector<Point> corners = {shoulder - half, tip, shoulder + half};
  if (taper == 0) corners.erase(corners.begin() + 1);
  const Point start = from.rim == nullptr ? from.point + taper * along : from.point;
  corners.insert(corners.begin(), from.rim == nullptr ? start - half : corner(shoulder - half, start - half));
  corners.push_back(from.rim == nullptr ? start + half : corner(shoulder + half, start + half));
  if (from.rim == nullptr && taper > 0) corners.push_back(from.point);
  return corners;
}

Notch draw_notch(const NotchSpec& spec, const Figure& figure) {
  NotchEnd from = place(spec.from, figure);
  NotchEnd to = place(spec.to, figure);
  if (to.rim != nullptr) std::swap(from, to);
  // A slot may end in a hole, as a keyhole does.
  if (to.rim != nullptr && to.rim->distance(to.point) <= figure.rounding()) std::swap(from, to);
  if ((to.rim != nullptr && to.rim->distance(to.point) <= figure.rounding()) || from.point == to.point)
    throw InputError({spec.to.where, "the notch has no tip", "Let it end inside the shape, away from its start"});
  Notch notch{{from.point, to.point}, {from.point, to.point}};
  if (spec.mouth > 0) notch.outline = outline_of(spec, from, to.point, figure);
  notch.faces = edges_of(notch.outline);
  if (spec.mouth == 0 || from.rim != nullptr) {
    notch.faces.pop_back();
  } else if (!std::ranges::all_of(notch.outline, [&](const Point& corner) { return encloses(figure.sides, corner); })) {
    throw InputError({spec.from.where, "the notch's mouth reaches outside the shape", "Narrow it, or move the notch"});
  }
  return notch;
}

}  // namespace

Figure::Figure(const ShapeSpec& shape) {
  (shape.kind == ShapeKind::disc      ? draw_disc
   : shape.kind == ShapeKind::polygon ? draw_polygon
                                      : draw_rectangle)(shape, *this);
  for (const HoleSpec& hole : shape.holes) holes.push_back(draw_hole(hole, *this));
  for (const NotchSpec& notch : shape.notches) notches.push_back(draw_notch(notch, *this));
}

bool Figure::contains(const Point& point) const {
  return encloses(sides, point) &&
         std::ranges::none_of(holes,
                              [&](const PlaneCurve& hole) { return norm(point - hole.centre()) < hole.radius; }) &&
         std::ranges::none_of(notches, [&](const Notch& notch) {
           return notch.outline.size() > 2 && encloses(edges_of(notch.outline), point);
         });
}

std::vector<PlaneCurve> Figure::curves() const {
  std::vector<PlaneCurve> all;
  for (const Notch& notch : notches) all.insert(all.end(), notch.faces.begin(), notch.faces.end());
  all.insert(all.end(), sides.begin(), sides.end());
  all.insert(all.end(), holes.begin(), holes.end());
  return all;
}

}  // namespace amrc
