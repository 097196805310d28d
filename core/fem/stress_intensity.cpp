#include "fem/stress_intensity.hpp"

#include <algorithm>
#include <numbers>
#include <utility>

#include "fem/material_points.hpp"
#include "shapes/curve.hpp"

namespace amrc {
namespace {

using Point = Vector<2>;
using std::numbers::pi;

Point unit(const Point& vector) { return (1 / norm(vector)) * vector; }

/// Shrinks a tip's disc until it holds nothing but the crack, whose faces leave the tip along `faces`.
void clear_disc(const Problem<2>& problem, const std::vector<Point>& faces, CrackTip& tip) {
  constexpr double straight = 1e-3;  // the sine of an angle
  const BaseMesh<2>& base = problem.base;
  const auto keep_out = [&](const PlaneCurve& curve) { tip.radius = std::min(tip.radius, curve.distance(tip.point)); };
  const auto is_face = [&](const PlaneCurve& curve) {
    return std::ranges::any_of(faces, [&](const Point& face) {
      return std::ranges::all_of(curve.ends, [&](const Point& end) {
        return std::abs(dot(end - tip.point, left_of(face))) <= straight * dot(end - tip.point, face);
      });
    });
  };
  double longest_face = 0;
  const auto meet = [&](const PlaneCurve& curve) {
    if (!is_face(curve)) return keep_out(curve);
    for (const Point& end : curve.ends) longest_face = std::max(longest_face, norm(end - tip.point));
  };
  for (const Facet& facet : base.boundary) meet({at_nodes(base.points, base.vertices(facet))});
  for (const CrackSpec& crack : problem.spec.cracks)
    for (std::size_t i = 1; i < crack.points.value.size(); ++i)
      if (const auto &from = crack.points.value[i - 1], &to = crack.points.value[i]; from != to)
        meet({{{{from[0], from[1]}, {to[0], to[1]}}}});
  tip.radius = std::min(tip.radius, longest_face);
  const auto keep_away = [&](const Point& point) { tip.radius = std::min(tip.radius, norm(point - tip.point)); };
  for (const Boundary<2>& boundary : problem.boundaries)
    for (int vertex = 0; vertex < std::ssize(base.points) && (boundary.holds() || !boundary.force.empty()); ++vertex)
      if (boundary.place.has_vertex(vertex)) keep_away(base.points[vertex]);
}

/// The directions in which the faces of a notch, or else of an initial crack, leave a tip.
std::vector<Point> faces_at(const Problem<2>& problem, const Point& tip) {
  std::vector<Point> faces;
  for (const Facet& facet : problem.base.boundary)
    if (const Segment ends = at_nodes(problem.base.points, problem.base.vertices(facet));
        std::ranges::count(ends, tip) > 0)
      faces.push_back(unit(ends[ends[0] == tip ? 1 : 0] - tip));
  for (const CrackSpec& crack : problem.spec.cracks) {
    std::vector<Point> line;
    line.reserve(crack.points.value.size());
    for (const std::vector<double>& given : crack.points.value) line.push_back({given[0], given[1]});
    if (line.back() == tip) std::ranges::reverse(line);
    if (line.front() == tip)
      faces.push_back(unit(*std::ranges::find_if(line, [&](const Point& point) { return point != tip; }) - tip));
  }
  return faces;
}

/// Williams's singular fields for K = 1, in the axes of the body.
class TipField {
 public:
  TipField(const CrackTip& tip, Elasticity moduli)
      : tip_(tip),
        moduli_(std::move(moduli)),
        kolosov_((moduli_.lambda + 3 * moduli_.mu) / (moduli_.lambda + moduli_.mu)) {}

  /// E' / 2
  [[nodiscard]] double half_modulus() const { return 4 * moduli_.mu / (kolosov_ + 1); }

  /// The gradient of the displacement, in mode 0 or 1. A point on a face is on the side to which `inward` points.
  [[nodiscard]] Gradient<2> gradient(std::size_t mode, const Point& point, const Point& inward = {}) const {
    const Point along = tip_.direction;
    const Point aside = left_of(along);
    const Point offset = point - tip_.point;
    double angle = std::atan2(dot(offset, aside), dot(offset, along));
    if (norm(inward) > 0) angle = std::copysign(angle, dot(inward, aside));
    // u = sqrt(r / (2 pi)) f(angle) / (2 mu)
    const double s = std::sin(angle / 2);
    const double c = std::cos(angle / 2);
    const double opening = kolosov_ - std::cos(angle);
    const double forward = kolosov_ + 2 + std::cos(angle);
    const double sideways = kolosov_ - 2 + std::cos(angle);
    const double sine = std::sin(angle);
    const Point f = mode == 0 ? Point{c * opening, s * opening} : Point{s * forward, -c * sideways};
    const Point slope = mode == 0 ? Point{c * sine - s * opening / 2, s * sine + c * opening / 2}
                                  : Point{c * forward / 2 - s * sine, s * sideways / 2 + c * sine};
    const Point radial = unit(offset);
    const double scale = 1 / (2 * moduli_.mu * std::sqrt(2 * pi * norm(offset)));
    const Point by_radius = (scale / 2) * (f[0] * along + f[1] * aside);
    const Point by_angle = scale * (slope[0] * along + slope[1] * aside);
    Gradient<2> result;
    for (std::size_t i = 0; i < 2; ++i) result.tensor[i] = by_radius[i] * radial + by_angle[i] * left_of(radial);
    return result;
  }

  [[nodiscard]] Matrix<2> stress(std::size_t mode, const Point& point) const {
    return moduli_.stress(gradient(mode, point)).tensor;
  }

  /// sigma : (S_tip - S) sigma'_,1
  [[nodiscard]] double mismatch(std::size_t mode, const Point& point, const Matrix<2>& own,
                                const Elasticity& here) const {
    if (here.mu == moduli_.mu && here.lambda == moduli_.lambda) return 0;
    const double step = 1e-4 * norm(point - tip_.point);
    const auto product = [&](const Elasticity& law, double shift) {
      const Matrix<2> other = stress(mode, point + shift * tip_.direction);
      return (contract(own, other) - law.lambda / (2 * (law.lambda + law.mu)) * trace(own) * trace(other)) /
             (2 * law.mu);
    };
    return (product(moduli_, step) - product(moduli_, -step) - product(here, step) + product(here, -step)) / (2 * step);
  }

 private:
  CrackTip tip_;
  Elasticity moduli_;
  double kolosov_;
};

/// Those of the cell nearest to a point, on any rank. Collective.
Elasticity moduli_at(const Body<2>& body, const Point& point) {
  std::pair<double, std::size_t> nearest = {std::numeric_limits<double>::infinity(), 0};
  for (std::size_t cell = 0; cell < body.cell_count(); ++cell)
    nearest = std::min(nearest, {norm(centroid(body.mesh.corners(cell)) - point), cell});
  const Elasticity own = body.cell_count() == 0 ? Elasticity() : body.material(nearest.second).elasticity;
  const std::vector<Vector<3>> offer = {{nearest.first, own.mu, own.lambda}};
  const auto [distance, mu, lambda] = std::ranges::min(body.mesh.comm().all_gather(offer));
  return {.mu = mu, .lambda = lambda};
}

/// q. Its plateau keeps the cells at the tip, whose stress is the least accurate, out of the integral.
double weight(const CrackTip& tip, const Point& point) {
  constexpr double plateau = 0.3;  // of the radius
  constexpr double rim = 0.9;
  return std::clamp((rim - norm(point - tip.point) / tip.radius) / (rim - plateau), 0.0, 1.0);
}

/// The integral over the faces. Its points are even in the root of the radius, which takes out the singularity.
Point face_terms(const CrackTip& tip, const TipField& williams, const Body<2>& body, const Conditions<2>& conditions,
                 const Instant& instant) {
  Point sum{};
  for (std::size_t index = 0; index < body.problem.boundaries.size(); ++index) {
    const Boundary<2>& boundary = body.problem.boundaries[index];
    if (!boundary.loads_facets()) continue;
    for (const Facet& facet : conditions.facets(index)) {
      const Segment ends = at_nodes(body.mesh.points, facet_of(body.mesh.cells[facet.cell], facet.opposite));
      if (weight(tip, ends[0]) + weight(tip, ends[1]) == 0) continue;
      const double first_root = std::sqrt(norm(ends[0] - tip.point));
      const double share = (3 * first_root + std::sqrt(norm(ends[1] - tip.point))) /
                           (4 * (first_root + std::sqrt(norm(ends[1] - tip.point))));
      const Point point = ends[0] + share * (ends[1] - ends[0]);
      const Point outward = body.geometry[facet.cell].facet_vector(facet.opposite);
      const Point load =
          std::lerp(weight(tip, ends[0]), weight(tip, ends[1]), share) * boundary.facet_load(point, instant, outward);
      for (std::size_t mode = 0; mode < 2; ++mode)
        sum[mode] -= dot(load, williams.gradient(mode, point, -1.0 * outward).tensor * tip.direction);
    }
  }
  return sum;
}

Point cell_terms(const CrackTip& tip, const TipField& williams, const Body<2>& body, std::size_t cell,
                 const MaterialPoint<2>& state, const Instant& instant) {
  const Corners<2> corners = body.mesh.corners(cell);
  const Vector<3> weights = {weight(tip, corners[0]), weight(tip, corners[1]), weight(tip, corners[2])};
  if (std::ranges::max(weights) == 0) return {};

  const Material& material = body.material(cell);
  const Point slope = body.geometry[cell].gradient(weights);
  const Matrix<2>& gradient = state.gradient.tensor;
  const Matrix<2> stress = material.elasticity.stress(state.gradient).tensor;
  Point sum{};
  for (std::size_t a = 0; a < 3; ++a) {  // the rule of three inner points
    const Point point = 0.5 * (centroid(corners) + corners[a]);
    const double q = (weights[0] + weights[1] + weights[2]) / 6 + weights[a] / 2;
    const Point force = body.problem.body_force(body.mesh.parents[cell], point, instant);
    for (std::size_t mode = 0; mode < 2; ++mode) {
      const Point rate = williams.gradient(mode, point).tensor * tip.direction;
      const Matrix<2> other = williams.stress(mode, point);
      sum[mode] += dot(stress * rate + other * (gradient * tip.direction), slope) -
                   contract(other, gradient) * dot(tip.direction, slope) +
                   q * (williams.mismatch(mode, point, stress, material.elasticity) - dot(force, rate));
    }
  }
  return (body.geometry[cell].volume / 3) * sum;
}

}  // namespace

std::vector<CrackTip> find_crack_tips(const Problem<2>& problem) {
  const ModelSpec& model = problem.spec.model;
  if (model.fracture != Fracture::none || model.dynamic || model.heat || model.axisymmetric() ||
      !problem.solid.linear || !problem.fluids.empty() ||
      std::ranges::any_of(problem.spec.materials,
                          [](const MaterialSpec& each) { return each.orthotropic.has_value(); }))
    return {};
  std::vector<Point> points = problem.cracks.tips;
  const Notches<2> notches(problem.base);
  std::ranges::copy(notches.sharp_tips(problem.base, problem.extent), std::back_inserter(points));
  std::ranges::sort(points);
  std::vector<CrackTip> tips;
  for (const Point& point : points) {
    const std::vector<Point> faces = faces_at(problem, point);
    Point back{};
    for (const Point& face : faces) back += face;
    CrackTip tip{point, -1.0 * unit(back), problem.extent};
    clear_disc(problem, faces, tip);
    if (tip.radius > 0) tips.push_back(tip);
  }
  return tips;
}

Vector<2> stress_intensity(const CrackTip& tip, const Body<2>& body, const Conditions<2>& conditions, double time,
                           const Fields& fields) {
  constexpr double broken_below = 1e-3;  // of g: such a cell is the gap of an initial crack
  const TipField williams(tip, moduli_at(body, tip.point));
  const MaterialPoints<2> points(body, fields);
  const Instant instant = fields.instant(time);
  Point sum = face_terms(tip, williams, body, conditions, instant);
  for (std::size_t cell = 0; cell < body.cell_count(); ++cell)
    if (const MaterialPoint<2> point = points[cell]; point.degradation > broken_below)
      sum += cell_terms(tip, williams, body, cell, point, instant);
  body.mesh.comm().sum(sum);
  return williams.half_modulus() * sum;
}

}  // namespace amrc
