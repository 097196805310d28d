#include "problem/crack.hpp"

#include <fmt/format.h>

namespace amrc {
namespace {

template <std::size_t Dim>
Vector<Dim> unit(const Vector<Dim>& vector) {
  return (1 / norm(vector)) * vector;
}

template <std::size_t Dim>
Vector<Dim> read_vector(const std::vector<double>& values, const Location& where) {
  if (values.size() != Dim)
    throw InputError({where, fmt::format("the mesh has {} dimensions", Dim), "Give that many coordinates"});
  Vector<Dim> vector{};
  std::ranges::copy(values, vector.begin());
  return vector;
}

/// One crack, with points on its edge and others a little beyond those.
template <std::size_t Dim>
struct Drawn {
  void add_edge(const Vector<Dim>& point, const Vector<Dim>& outward, double length) {
    edge.push_back(point);
    beyond.push_back(point + (length / 2) * outward);
  }

  std::vector<CrackPiece<Dim>> pieces{};
  double size = 0;
  std::vector<Vector<Dim>> edge{};
  std::vector<Vector<Dim>> beyond{};
};

Drawn<2> draw(const CrackSpec& spec, const std::vector<Vector<2>>& points, double length) {
  if (spec.radius > 0) throw InputError({spec.points.where, "a disc needs a 3D mesh", "Give points instead"});
  if (points.size() < 2) throw InputError({spec.points.where, "the crack has no length", "Give two points or more"});
  Drawn<2> crack;
  for (std::size_t i = 1; i < points.size(); ++i) {
    const Vector<2> along = unit(points[i] - points[i - 1]);
    crack.pieces.emplace_back(std::vector{points[i - 1], points[i]}, Vector<2>{-along[1], along[0]});
    crack.size += norm(points[i] - points[i - 1]);
    if (points.front() == points.back()) continue;
    if (i == 1) crack.add_edge(points[0], -1.0 * along, length);
    if (i + 1 == points.size()) crack.add_edge(points[i], along, length);
  }
  return crack;
}

std::vector<Vector<3>> outline_disc(const CrackSpec& spec, const Vector<3>& centre) {
  const Vector<3> normal = read_vector<3>(spec.normal.value, spec.normal.where);
  if (norm(normal) == 0) throw InputError({spec.normal.where, "this is not a direction", "Give one like [0, 0, 1]"});
  const Vector<3> first =
      unit(cross(normal, std::abs(unit(normal)[0]) < 0.7 ? Vector<3>{1, 0, 0} : Vector<3>{0, 1, 0}));
  const Vector<3> second = cross(unit(normal), first);
  std::vector<Vector<3>> outline(128, centre);
  for (std::size_t i = 0; i < outline.size(); ++i) {
    const double angle = 2 * std::numbers::pi * static_cast<double>(i) / static_cast<double>(outline.size());
    outline[i] += spec.radius * (std::cos(angle) * first + std::sin(angle) * second);
  }
  return outline;
}

Drawn<3> draw(const CrackSpec& spec, std::vector<Vector<3>> points, double length) {
  if (spec.radius > 0) points = outline_disc(spec, points[0]);
  if (points.size() > 1 && points.front() == points.back()) points.pop_back();
  Vector<3> area{};
  for (std::size_t i = 2; i < points.size(); ++i) area += cross(points[i - 1] - points[0], points[i] - points[0]);
  if (norm(area) == 0)
    throw InputError({spec.points.where, "the crack has no area", "Give three corners or more, in order around it"});
  const Vector<3> normal = unit(area);
  for (Vector<3>& point : points) {
    const double height = dot(point - points[0], normal);
    if (std::abs(height) > 1e-3 * std::sqrt(norm(area)))
      throw InputError({spec.points.where, "the polygon is not flat", "Give each flat piece as a crack of its own"});
    point = point - height * normal;
  }
  Drawn<3> crack{{{points, normal}}};
  double perimeter = 0;
  for (std::size_t i = 0; i < points.size(); ++i) {
    const Vector<3> along = points[(i + 1) % points.size()] - points[i];
    perimeter += norm(along);
    const int count = length == 0 ? 1 : static_cast<int>(std::min(std::ceil(2 * norm(along) / length), 1e4));
    for (int k = 0; k < count; ++k)
      crack.add_edge(points[i] + ((k + 0.5) / count) * along, unit(cross(along, normal)), length);
  }
  crack.size = norm(area) / perimeter;
  return crack;
}

template <std::size_t Dim>
Drawn<Dim> place(const CrackSpec& spec, const BaseMesh<Dim>& base, double length) {
  std::vector<Vector<Dim>> points;
  for (const std::vector<double>& given : spec.points.value)
    if (const Vector<Dim> point = read_vector<Dim>(given, spec.points.where); points.empty() || point != points.back())
      points.push_back(point);
  Drawn<Dim> crack = draw(spec, std::move(points), length);
  const auto cuts_body = [&] {
    return std::ranges::any_of(crack.pieces, [&](const CrackPiece<Dim>& piece) {
      return std::ranges::any_of(base.cells,
                                 [&](const Cell<Dim>& cell) { return piece.cuts(at_nodes(base.points, cell)); });
    });
  };
  if (!cuts_body())  // it may lie in a plane of symmetry
    for (CrackPiece<Dim>& piece : crack.pieces) piece.turn_over();
  if (!cuts_body() && (crack.edge.empty() || std::ranges::max(base.locate(crack.edge, 0)) < 0))
    throw InputError({spec.points.where, "the crack is outside the body", "Check the coordinates"});
  return crack;
}

}  // namespace

template <std::size_t Dim>
CrackPiece<Dim>::CrackPiece(std::vector<Vector<Dim>> outline, const Vector<Dim>& normal)
    : outline_(std::move(outline)), normal_(normal) {
  for (const Vector<Dim>& corner : outline_) span_ = std::max(span_, norm(corner - outline_[0]));
  rounding_ = 1e-10 * (span_ + norm(outline_[0]));
}

template <std::size_t Dim>
bool CrackPiece<Dim>::cuts(const Corners<Dim>& cell) const {
  Vector<Dim + 1> heights{};
  std::ranges::transform(cell, heights.begin(), [&](const Vector<Dim>& corner) { return height(corner); });
  for (std::size_t a = 0; a <= Dim; ++a)
    for (std::size_t b = 0; b <= Dim && heights[a] <= rounding_; ++b)
      if (heights[b] > rounding_ &&
          reaches(cell[a] + (heights[a] / (heights[a] - heights[b])) * (cell[b] - cell[a]), 4 * rounding_))
        return true;
  return false;
}

template <std::size_t Dim>
bool CrackPiece<Dim>::breaks(const Corners<Dim>& cell) const {
  const auto is_near_tip = [&](const Vector<Dim>& corner) {
    return std::ranges::any_of(tips, [&](const Vector<Dim>& point) { return norm(point - corner) < shortfall; });
  };
  return cuts(cell) && std::ranges::none_of(cell, is_near_tip);
}

template <std::size_t Dim>
bool CrackPiece<Dim>::surrounds(const Vector<Dim>& point) const {
  bool inside = false;
  if constexpr (Dim == 3) {  // by the edges that a ray from the point crosses
    const Vector<3> ray = outline_[1] - outline_[0];
    const Vector<3> aside = cross(normal_, ray);
    for (std::size_t i = 0; i < outline_.size(); ++i) {
      const Vector<3> from = outline_[i] - point;
      const Vector<3> to = outline_[(i + 1) % outline_.size()] - point;
      if ((dot(from, aside) > 0) != (dot(to, aside) > 0) &&
          dot(from + (dot(from, aside) / dot(from - to, aside)) * (to - from), ray) > 0)
        inside = !inside;
    }
  }
  return inside;
}

template <std::size_t Dim>
bool CrackPiece<Dim>::reaches(const Vector<Dim>& point, double distance) const {
  if (std::abs(height(point)) > distance || norm(point - outline_[0]) > span_ + distance) return false;
  if (surrounds(point)) return true;
  for (std::size_t i = 0; i < outline_.size(); ++i)
    if (distance_to_segment(point, outline_[i], outline_[(i + 1) % outline_.size()]) <= distance) return true;
  return false;
}

template <std::size_t Dim>
Cracks<Dim>::Cracks(const std::vector<CrackSpec>& specs, const BaseMesh<Dim>& base, double length) {
  std::vector<Drawn<Dim>> cracks;
  Mistakes mistakes;
  for (const CrackSpec& spec : specs) mistakes.collect([&] { cracks.push_back(place(spec, base, length)); });
  mistakes.throw_if_any();
  for (const Drawn<Dim>& crack : cracks) {
    const auto meets_another = [&](const Vector<Dim>& point) {
      return std::ranges::any_of(cracks, [&](const Drawn<Dim>& other) {
        return &other != &crack &&
               std::ranges::any_of(other.pieces, [&](const auto& piece) { return piece.reaches(point, length / 2); });
      });
    };
    const std::vector<int> cells = base.locate(crack.beyond, 1e-6);
    std::vector<Vector<Dim>> own;
    for (std::size_t k = 0; k < cells.size(); ++k)
      if (cells[k] >= 0 && !meets_another(crack.edge[k])) own.push_back(crack.edge[k]);
    tips.insert(tips.end(), own.begin(), own.end());
    for (const CrackPiece<Dim>& piece : crack.pieces) {
      pieces.push_back(piece);
      pieces.back().tips = own;
      pieces.back().shortfall = std::min(std::numbers::pi / 4 * length, crack.size / 8);
    }
  }
}

template class CrackPiece<2>;
template class CrackPiece<3>;
template struct Cracks<2>;
template struct Cracks<3>;

}  // namespace amrc
