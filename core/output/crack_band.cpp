#include "output/crack_band.hpp"

#include <algorithm>
#include <map>
#include <unordered_map>

#include "mesh/neighbourhood.hpp"

namespace amrc {
namespace {

template <std::size_t Dim>
struct SentCell {
  std::array<std::int64_t, Dim + 1> numbers{};
  Corners<Dim> corners{};
  Vector<Dim + 1> v{};
};

template <std::size_t Dim>
std::vector<SentCell<Dim>> damaged_cells(const Frame& frame) {
  std::vector<SentCell<Dim>> damaged;
  for (std::size_t first = 0; first < frame.cells.size(); first += Dim + 1) {
    Cell<Dim> nodes{};
    std::copy_n(&frame.cells[first], Dim + 1, nodes.begin());
    const Vector<Dim + 1> v = at_nodes(frame.phase_field(), nodes);
    if (std::ranges::min(v) >= CrackBand<Dim>::edge_v) continue;
    SentCell<Dim>& cell = damaged.emplace_back(at_nodes(frame.node_numbers, nodes), Corners<Dim>{}, v);
    for (std::size_t a = 0; a <= Dim; ++a)
      std::copy_n(&frame.points[3 * std::size_t(nodes[a])], Dim, cell.corners[a].begin());
  }
  return damaged;
}

/// The cells within each cube of a grid make one sample, since fine cells are many.
template <std::size_t Dim>
std::vector<typename CrackBand<Dim>::Sample> take_samples(const CrackBand<Dim>& band, double spacing) {
  std::map<Vector<Dim>, typename CrackBand<Dim>::Sample> by_cube;
  for (const Cell<Dim>& cell : band.cells) {
    const Corners<Dim> corners = at_nodes(band.points, cell);
    const CellGeometry<Dim> geometry = CellGeometry<Dim>::of(corners);
    Vector<Dim> cube = centroid(corners);
    for (double& coordinate : cube) coordinate = std::floor(coordinate / spacing);
    auto& [moment, weight, slopes] = by_cube[cube];
    Vector<Dim + 1> depths = at_nodes(band.v, cell);
    for (std::size_t a = 0; a <= Dim; ++a) {
      depths[a] = std::max(0.0, band.edge_v - depths[a]);
      const double share = depths[a] * geometry.volume / (Dim + 1);
      weight += share;
      moment += (share / (Dim + 2)) * ((Dim + 1.0) * centroid(corners) + corners[a]);
    }
    const Vector<Dim> slope = geometry.gradient(depths);
    for (std::size_t i = 0; i < Dim && norm(slope) > 0; ++i)
      slopes[i] += (geometry.volume * slope[i] / norm(slope)) * slope;
  }
  std::vector<typename CrackBand<Dim>::Sample> samples;
  samples.reserve(by_cube.size());
  for (const auto& [cube, sum] : by_cube) samples.push_back({(1 / sum.weight) * sum.point, sum.weight, sum.slopes});
  return samples;
}

}  // namespace

template <std::size_t Dim>
struct CrackBand<Dim>::Samples {
  static std::vector<Vector<Dim>> points_of(const std::vector<Sample>& samples) {
    std::vector<Vector<Dim>> places(samples.size());
    std::ranges::transform(samples, places.begin(), &Sample::point);
    return places;
  }

  std::vector<Sample> all;
  Neighbourhood<Dim> search{points_of(all)};
};

template <std::size_t Dim>
CrackBand<Dim>::CrackBand(const Frame& frame, double length, const Communicator& comm) {
  constexpr double lengths_in_reach = 2;
  constexpr double cells_in_reach = 3;
  std::unordered_map<std::int64_t, int> node_of;
  for (const std::vector<SentCell<Dim>>& part : comm.gather(damaged_cells<Dim>(frame)))
    for (const SentCell<Dim>& sent : part) {
      Cell<Dim>& cell = cells.emplace_back();
      const double reach = cells_in_reach * CellGeometry<Dim>::of(sent.corners).size();
      for (std::size_t a = 0; a <= Dim; ++a) {
        const auto [known, is_new] = node_of.try_emplace(sent.numbers[a], static_cast<int>(points.size()));
        if (is_new) {
          points.push_back(sent.corners[a]);
          v.push_back(sent.v[a]);
          reaches.push_back(lengths_in_reach * length);
        }
        cell[a] = known->second;
        reaches[cell[a]] = std::max(reaches[cell[a]], reach);
      }
    }
  samples_ = std::make_unique<Samples>(take_samples(*this, length / 2));
}

template <std::size_t Dim>
CrackBand<Dim>::~CrackBand() = default;

template <std::size_t Dim>
std::vector<typename CrackBand<Dim>::Sample> CrackBand<Dim>::around(const Vector<Dim>& point, double distance) const {
  std::vector<Sample> near;
  for (const std::size_t index : samples_->search.within(point, distance)) {
    Sample& sample = near.emplace_back(samples_->all[index]);
    const double fading = 1 - dot(sample.point - point, sample.point - point) / (distance * distance);
    sample.weight *= fading;
    for (Vector<Dim>& row : sample.slopes) row = fading * row;
  }
  return near;
}

template class CrackBand<2>;
template class CrackBand<3>;

}  // namespace amrc
