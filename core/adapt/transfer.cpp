#include "adapt/transfer.hpp"

#include <algorithm>
#include <unordered_map>
#include <utility>

namespace amrc {
namespace {

constexpr double rounding = 1e-9;

/// Whether `other` lies wholly beyond one of the facets of `one`.
template <std::size_t Dim>
bool shuts_out(const Corners<Dim>& one, const Corners<Dim>& other) {
  Vector<Dim + 1> deepest{};
  for (const Vector<Dim>& corner : other) {
    const Vector<Dim + 1> weights = barycentric(one, corner);
    for (std::size_t a = 0; a <= Dim; ++a) deepest[a] = std::max(deepest[a], weights[a]);
  }
  return std::ranges::min(deepest) < rounding;
}

/// Whether `cell` is another one than `old`, no smaller, that takes over some of its volume.
template <std::size_t Dim>
bool absorbs(const Corners<Dim>& cell, const Corners<Dim>& old) {
  return CellGeometry<Dim>::of(cell).volume > (1 - rounding) * CellGeometry<Dim>::of(old).volume &&
         !std::ranges::is_permutation(cell, old) && !shuts_out(cell, old) && !shuts_out(old, cell);
}

}  // namespace

template <std::size_t Dim>
std::vector<Family> changed_families(const Mesh<Dim>& from, const Mesh<Dim>& to) {
  std::vector<Family> families;
  for (Family family; family.new_end < to.cells.size();) {
    family = {family.old_end, from.end_of_siblings(family.old_end), family.new_end, to.end_of_siblings(family.new_end)};
    const auto have_same_corners = [&](const Cell<Dim>& old, const Cell<Dim>& cell) {
      return at_nodes(from.points, old) == at_nodes(to.points, cell);
    };
    if (!std::ranges::equal(std::span(from.cells).subspan(family.old_first, family.old_end - family.old_first),
                            std::span(to.cells).subspan(family.new_first, family.new_end - family.new_first),
                            have_same_corners))
      families.push_back(family);
  }
  return families;
}

template <std::size_t Dim>
Transfer<Dim>::Transfer(const Mesh<Dim>& from, const Mesh<Dim>& to)
    : from_(from), to_(to), old_cells_(from), families_(changed_families(from, to)), old_node_(to.keys.size(), -1) {
  std::size_t common = 0;  // at least the base vertices
  for (; common < std::min(from.keys.size(), to.keys.size()) && from.keys[common] == to.keys[common]; ++common)
    old_node_[common] = static_cast<int>(common);
  std::unordered_map<NodeKey<Dim>, int, typename NodeKey<Dim>::Hash> by_key;
  for (std::size_t node = common; node < from.keys.size(); ++node) by_key.emplace(from.keys[node], node);
  for (std::size_t node = common; node < to.keys.size(); ++node)
    if (const auto found = by_key.find(to.keys[node]); found != by_key.end()) old_node_[node] = found->second;

  std::vector<std::uint8_t> located(to.keys.size(), 0);
  for (const Family& family : families_) {
    for (std::size_t cell = family.new_first; cell < family.new_end; ++cell)
      for (const int node : to.cells[cell])
        if (old_node_[node] < 0 && std::exchange(located[node], 1) == 0) interpolated_.push_back(locate(node, family));
  }
}

template <std::size_t Dim>
typename Transfer<Dim>::Interpolated Transfer<Dim>::locate(int node, const Family& family) const {
  const std::size_t cell = old_cells_.holder(family.old_first, family.old_end, to_.points[node]);
  Interpolated best{node, from_.cells[cell], barycentric(from_.corners(cell), to_.points[node])};
  // With the heaviest source first and no stray weights, a field that is constant along an edge stays exactly so.
  const auto heaviest = std::ranges::max_element(best.weights) - best.weights.begin();
  std::swap(best.weights[0], best.weights[heaviest]);
  std::swap(best.sources[0], best.sources[heaviest]);
  for (double& weight : best.weights) weight = weight < rounding ? 0 : weight;
  return best;
}

template <std::size_t Dim>
std::vector<double> Transfer<Dim>::operator()(const std::vector<double>& values, std::size_t block) const {
  std::vector<double> carried(old_node_.size() * block);
  for (std::size_t node = 0; node < old_node_.size(); ++node)
    for (std::size_t i = 0; i < block && old_node_[node] >= 0; ++i)
      carried[node * block + i] = values[old_node_[node] * block + i];
  for (const auto& [node, sources, weights] : interpolated_)
    for (std::size_t i = 0; i < block; ++i) {
      const double first = values[sources[0] * block + i];
      double change = 0;
      for (std::size_t a = 1; a <= Dim; ++a) change += weights[a] * (values[sources[a] * block + i] - first);
      carried[node * block + i] = first + change;
    }
  to_.halo.spread(carried, block);
  return carried;
}

template <std::size_t Dim>
std::vector<double> Transfer<Dim>::keep_unchanged(const std::vector<double>& values, std::size_t block) const {
  std::vector<double> carried(to_.cells.size() * (Dim + 1) * block, 0);
  for (std::size_t cell = 0, first = 0, end = 0; cell < to_.cells.size(); ++cell) {
    if (cell == 0 || to_.parents[cell] != to_.parents[cell - 1]) {
      first = end;
      end = from_.end_of_siblings(first);
    }
    const Corners<Dim> corners = to_.corners(cell);
    const std::size_t old = old_cells_.holder(first, end, centroid(corners));
    const Corners<Dim> before = from_.corners(old);
    if (!std::ranges::is_permutation(corners, before)) continue;
    for (std::size_t a = 0; a <= Dim; ++a) {
      const auto same = std::ranges::find(before, corners[a]) - before.begin();
      std::copy_n(&values[(old * (Dim + 1) + same) * block], block, &carried[(cell * (Dim + 1) + a) * block]);
    }
  }
  return carried;
}

template <std::size_t Dim>
std::vector<double> Transfer<Dim>::average(const std::vector<double>& values, std::size_t block) const {
  std::vector<double> carried(to_.cells.size() * block, 0);
  for (std::size_t cell = 0, first = 0, end = 0; cell < to_.cells.size(); ++cell) {
    if (cell == 0 || to_.parents[cell] != to_.parents[cell - 1]) {
      first = end;
      end = from_.end_of_siblings(first);
    }
    const Corners<Dim> corners = to_.corners(cell);
    const std::span<double> mean = std::span(carried).subspan(cell * block, block);
    const std::size_t holder = old_cells_.holder(first, end, centroid(corners));
    std::copy_n(&values[holder * block], block, mean.begin());
    double volume = CellGeometry<Dim>::of(from_.corners(holder)).volume;
    if (volume > (1 - rounding) * CellGeometry<Dim>::of(corners).volume) continue;
    old_cells_.for_each_near(first, end, corners, [&](std::size_t old) {
      if (old == holder || std::ranges::min(barycentric(corners, centroid(from_.corners(old)))) < -rounding) return;
      const double part = CellGeometry<Dim>::of(from_.corners(old)).volume;
      volume += part;
      for (std::size_t i = 0; i < block; ++i) mean[i] += part / volume * (values[old * block + i] - mean[i]);
    });
  }
  return carried;
}

template <std::size_t Dim>
std::vector<std::uint8_t> Transfer<Dim>::severed_nodes(const std::vector<std::uint8_t>& broken_cells) const {
  std::vector<std::uint8_t> severed(to_.keys.size(), 0);
  const CellBoxes<Dim> new_cells(to_);
  for (const Family& family : families_)
    for (std::size_t old = family.old_first; old < family.old_end; ++old) {
      if (broken_cells[old] == 0) continue;
      new_cells.for_each_near(family.new_first, family.new_end, from_.corners(old), [&](std::size_t cell) {
        if (absorbs(to_.corners(cell), from_.corners(old)))
          for (const int node : to_.cells[cell]) severed[node] = 1;
      });
    }
  to_.halo.unite(severed);
  return severed;
}

template std::vector<Family> changed_families(const Mesh<2>&, const Mesh<2>&);
template std::vector<Family> changed_families(const Mesh<3>&, const Mesh<3>&);
template class Transfer<2>;
template class Transfer<3>;

}  // namespace amrc
