#include "output/crack_sheet.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <optional>

#include "model/spectrum.hpp"

namespace amrc {
namespace {

using SpacePoint = Vector<3>;
using SolidBand = CrackBand<3>;

/// The middle of the band, as seen from a node.
struct MidPlane {
  SpacePoint normal{};
  double height = 0;  ///< of the node above it
};

MidPlane mid_plane(const SolidBand& band, int node) {
  SpacePoint moment{};
  double weight = 0;
  Matrix<3> slopes{};
  for (const SolidBand::Sample& sample : band.around(band.points[node], band.reaches[node])) {
    moment += sample.weight * (band.points[node] - sample.point);
    weight += sample.weight;
    for (std::size_t i = 0; i < 3; ++i) slopes[i] += sample.slopes[i];
  }
  const Spectrum<3> spectrum(slopes);
  const SpacePoint normal = spectrum.vectors[std::ranges::max_element(spectrum.values) - spectrum.values.begin()];
  return {normal, weight > 0 ? dot(moment, normal) / weight : 0};
}

/// Marching tetrahedra. A normal has no sign of its own, so each cell turns those of its nodes to agree.
class Cutter {
 public:
  explicit Cutter(const SolidBand& band) : band_(band), planes_(band.points.size()) {
    for (const Cell<3>& cell : band.cells)
      if (std::ranges::min(at_nodes(band.v, cell)) < SolidBand::core_v) cut(cell);
  }

  std::vector<SpacePoint> points;
  std::vector<double> v;
  std::vector<double> reaches;
  std::vector<std::array<int, 3>> triangles;

 private:
  const MidPlane& plane(int node) {
    std::optional<MidPlane>& known = planes_[node];
    return known ? *known : known.emplace(mid_plane(band_, node));
  }

  int crossing(int below, int above) {
    const auto [known, is_new] = on_edges_.try_emplace(std::minmax(below, above), static_cast<int>(points.size()));
    if (is_new) {
      const double depth = std::abs(plane(below).height);
      const double share = depth / (depth + std::abs(plane(above).height));
      points.push_back(band_.points[below] + share * (band_.points[above] - band_.points[below]));
      v.push_back(std::lerp(band_.v[below], band_.v[above], share));
      reaches.push_back(band_.reaches[below]);
    }
    return known->second;
  }

  void cut(const Cell<3>& cell) {
    std::vector<int> below;
    std::vector<int> above;
    for (const int node : cell)
      (plane(node).height * dot(plane(node).normal, plane(cell[0]).normal) > 0 ? above : below).push_back(node);
    std::vector<int> corners;  // a strip of one or two triangles
    for (const int low : below)
      for (const int high : above) corners.push_back(crossing(low, high));
    for (std::size_t first = 0; first + 2 < corners.size(); ++first)
      if (const std::array triangle = {corners[first], corners[first + 1], corners[first + 2]};
          v[triangle[0]] + v[triangle[1]] + v[triangle[2]] < 3 * SolidBand::edge_v)
        triangles.push_back(triangle);
  }

  const SolidBand& band_;
  std::vector<std::optional<MidPlane>> planes_;
  std::map<std::pair<int, int>, int> on_edges_;
};

}  // namespace

CrackSheet::CrackSheet(const CrackBand<3>& band) {
  const Cutter cut(band);
  std::vector<int> leader(cut.points.size());
  std::iota(leader.begin(), leader.end(), 0);
  const auto piece_of = [&](int point) {
    while (leader[point] != point) point = leader[point] = leader[leader[point]];
    return point;
  };
  for (const auto& triangle : cut.triangles)
    for (const int point : triangle) leader[piece_of(point)] = piece_of(triangle[0]);

  struct Piece {
    double area = 0;
    double broken_area = 0;
    double least_area = 0;  ///< below which it is a speck
    std::vector<std::array<int, 3>> triangles{};
  };
  std::map<int, Piece> by_leader;
  for (const auto& triangle : cut.triangles) {
    Piece& piece = by_leader[piece_of(triangle[0])];
    const auto x = at_nodes(cut.points, triangle);
    const double area = norm(cross(x[1] - x[0], x[2] - x[0])) / 2;
    piece.area += area;
    piece.broken_area += std::ranges::min(at_nodes(cut.v, triangle)) <= SolidBand::broken_v ? area : 0;
    piece.least_area = std::pow(cut.reaches[triangle[0]] / 2, 2);
    piece.triangles.push_back(triangle);
  }
  std::vector<Piece> pieces;
  for (auto& [first, piece] : by_leader)
    if (piece.broken_area > piece.least_area) pieces.push_back(std::move(piece));
  std::ranges::sort(pieces, std::greater(), &Piece::area);

  std::vector<int> numbers(cut.points.size(), -1);
  const auto number = [&](int point) {
    if (numbers[point] < 0) {
      numbers[point] = static_cast<int>(points.size());
      points.push_back(cut.points[point]);
    }
    return numbers[point];
  };
  for (const Piece& piece : pieces) {
    for (const auto& [a, b, c] : piece.triangles) triangles.push_back({number(a), number(b), number(c)});
    cracks.resize(triangles.size(), static_cast<int>(areas.size()));
    areas.push_back(piece.area);
  }
}

}  // namespace amrc
