#include "linear/generations.hpp"

#include <algorithm>
#include <utility>

#include "input/expects.hpp"

namespace amrc {
namespace {

/// The nodes as the cells first meet them, so that neighbours lie together in memory.
std::vector<int> by_first_cell(std::span<const int> cell_nodes, std::size_t count) {
  std::vector<int> order;
  std::vector<std::uint8_t> met(count, 0);
  for (const int node : cell_nodes)
    if (std::exchange(met[node], 1) == 0) order.push_back(node);
  expects(order.size() == count);
  return order;
}

enum Range : std::uint8_t { resting, smoothed, shared };

/// The range of each of a level's `count` nodes. Generation 0 is the base mesh.
std::vector<Range> find_ranges(const Halo& halo, const Ancestry& ancestry, std::size_t generation, int count) {
  std::vector<Range> ranges(count, generation == 0 ? smoothed : resting);
  for (int node = generation == 0 ? count : ancestry.firsts[generation - 1]; node < count; ++node) {
    ranges[node] = smoothed;
    for (const int source : ancestry.sources_of(node))
      if (source != Ancestry::none) ranges[source] = smoothed;
  }
  for (const std::vector<int>& with_neighbour : halo.nodes)
    for (const int node : with_neighbour)
      if (node < count) ranges[node] = shared;
  return ranges;
}

/// Scales down the weight of a source whose link is far weaker than the strongest.
Vector<3> weights_for(const Vector<3>& links, std::size_t count) {
  constexpr double parted_below = 0.03;  // the shapes of cells alone seldom make a link this weak
  const double threshold = parted_below * std::ranges::max(links);
  Vector<3> weights{};
  for (std::size_t k = 0; k < count; ++k) weights[k] = links[k] < threshold ? links[k] / threshold : 1;
  return (1 / (weights[0] + weights[1] + weights[2])) * weights;
}

}  // namespace

std::vector<int> inverse_of(std::span<const int> order) {
  std::vector<int> places(order.size());
  for (std::size_t place = 0; place < order.size(); ++place) places[order[place]] = static_cast<int>(place);
  return places;
}

Generations::Generations(const Halo& halo, const Sparsity& sparsity)
    : ancestry_(sparsity.ancestry != nullptr ? *sparsity.ancestry : Ancestry()), held_(halo.owned.size()) {
  for (std::size_t i = 0; i < sparsity.fixed.size(); ++i) held_[i / 3] |= sparsity.fixed[i];

  std::vector<int> nodes = by_first_cell(sparsity.nodes, held_.size());
  for (std::size_t generation = ancestry_.firsts.size() + 1; generation-- > 0;) {
    const int first = generation == 0 ? 0 : ancestry_.firsts[generation - 1];
    if (generation > 0 && !halo.comm.any(first < std::ssize(nodes))) continue;
    const std::vector<Range> ranges = find_ranges(halo, ancestry_, generation, static_cast<int>(nodes.size()));

    std::vector<int>& order = orders_.emplace_back();
    const auto append = [&](Range range) {
      std::ranges::copy_if(nodes, std::back_inserter(order), [&](int node) { return ranges[node] == range; });
      return static_cast<int>(order.size());
    };
    Level& level = levels_.emplace_back(Level{.first_smoothed = append(resting), .first_shared = append(smoothed)});
    append(shared);
    std::vector<int> places = inverse_of(order);
    places.resize(held_.size(), -1);
    level.halo = halo_of(halo, places);
    std::erase_if(nodes, [&](int node) { return node >= first; });
  }
}

Interpolation Generations::interpolation(std::size_t index, const Level& level) const {
  const std::vector<int>& order = orders_[index];
  const std::vector<int> coarse_places = inverse_of(orders_[index + 1]);
  const auto is_new = [&](int node) { return node >= std::ssize(coarse_places); };

  const BlockMatrix& a = level.matrix;
  std::vector<Vector<3>> links(order.size());  // of each new node to its sources
  for (int row = level.first_smoothed; row < a.size(); ++row)
    for (int k = a.starts[row] + 1; k < a.starts[row + 1]; ++k) {
      const auto [older, younger] = std::minmax({row, a.columns[k]}, [&](int i, int j) { return order[i] < order[j]; });
      if (!is_new(order[younger]) || is_new(order[older])) continue;
      const Ancestry::Sources& sources = ancestry_.sources_of(order[younger]);
      if (const auto* const source = std::ranges::find(sources, order[older]); source != sources.end())
        links[younger][source - sources.begin()] = size_of(a.blocks[k]);
    }
  level.halo.sum({reinterpret_cast<double*>(links.data()), 3 * links.size()}, 3);

  Interpolation p{.coarse_count = static_cast<int>(coarse_places.size())};
  for (std::size_t row = 0; row < order.size(); ++row, p.end_row()) {
    if (!is_new(order[row])) {
      p.links.push_back({coarse_places[order[row]], 1});
      continue;
    }
    const Ancestry::Sources& all = ancestry_.sources_of(order[row]);
    const std::span<const int> sources(all.begin(), std::ranges::find(all, Ancestry::none));
    // The matrix has no links to fixed unknowns.
    const bool is_held = std::ranges::any_of(sources, [&](int node) { return held_[node] != 0; });
    const Vector<3> weights = weights_for(is_held ? Vector<3>{} : links[row], sources.size());
    for (std::size_t k = 0; k < sources.size(); ++k)
      if (const auto weight = static_cast<float>(weights[k]); weight > 0)
        p.links.push_back({coarse_places[sources[k]], weight});
  }
  return p;
}

}  // namespace amrc
