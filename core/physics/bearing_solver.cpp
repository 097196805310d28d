#include "physics/bearing_solver.hpp"

#include <algorithm>
#include <bit>
#include <iterator>

#include "mesh/node_key.hpp"

namespace amrc {
namespace {

std::uint64_t stamp_of(const std::vector<Bearing>& bearings, int cell) {
  std::uint64_t stamp = 0;
  for (const Bearing& bearing : std::ranges::equal_range(bearings, cell, {}, &Bearing::cell))
    for (const double value : bearing.stiffness* bearing.direction)
      stamp = mix(stamp, std::bit_cast<std::uint64_t>(value));
  return stamp;
}

}  // namespace

void BearingSolver::analyse(const Sparsity& sparsity) {
  sparsity_ = {.block = sparsity.block,
               .nodes_per_cell = sparsity.nodes_per_cell,
               .cells = sparsity.cells,
               .nodes = sparsity.nodes};
  inner_.analyse(sparsity);
}

void BearingSolver::rest_on(std::span<const Bearing> bearings) {
  bearings_.clear();
  std::ranges::copy_if(bearings, std::back_inserter(bearings_),
                       [&](const Bearing& each) { return std::ranges::binary_search(sparsity_.cells, each.cell); });
  std::ranges::stable_sort(bearings_, {}, &Bearing::cell);
}

int BearingSolver::place_of(int cell) const {
  return static_cast<int>(std::ranges::lower_bound(sparsity_.cells, cell) - sparsity_.cells.begin());
}

void BearingSolver::add_stiffness(const std::vector<Bearing>& bearings, int cell, double sign,
                                  std::span<double> matrix) const {
  const std::size_t block = sparsity_.block;
  const std::size_t count = sparsity_.nodes_per_cell;
  for (const Bearing& bearing : std::ranges::equal_range(bearings, cell, {}, &Bearing::cell)) {
    const std::span<const int> nodes = sparsity_.nodes.subspan(place_of(cell) * count, count);
    const std::size_t first = block * (std::ranges::find(nodes, bearing.node) - nodes.begin());
    for (std::size_t i = 0; i < block; ++i)
      for (std::size_t j = 0; j < block; ++j)
        matrix[(first + i) * count * block + first + j] +=
            sign * bearing.stiffness * bearing.direction[i] * bearing.direction[j];
  }
}

std::vector<int> BearingSolver::changed_places(std::span<const int> of_cells) const {
  std::vector<int> places(of_cells.begin(), of_cells.end());
  for (const std::vector<Bearing>* some : {&bearings_, &factored_})
    for (const Bearing& bearing : *some)
      if (stamp_of(bearings_, bearing.cell) != stamp_of(factored_, bearing.cell))
        places.push_back(place_of(bearing.cell));
  std::ranges::sort(places);
  places.erase(std::unique(places.begin(), places.end()), places.end());
  return places;
}

bool BearingSolver::factor(const CellMatrices& matrices) {
  if (bearings_.empty() && factored_.empty()) return inner_.factor(matrices);
  std::vector<std::uint64_t> stamps(matrices.stamps.begin(), matrices.stamps.end());
  for (std::size_t i = 0; i < bearings_.size() && !stamps.empty(); ++i) {
    const int cell = bearings_[i].cell;
    stamps[place_of(cell)] = mix(matrices.stamps[place_of(cell)], stamp_of(bearings_, cell));
  }
  CellMatrices resting{.write =
                           [&](int cell, std::span<double> matrix) {
                             matrices.write(cell, matrix);
                             add_stiffness(bearings_, cell, 1, matrix);
                           },
                       .stamps = stamps};
  std::vector<int> own(matrices.changed.begin(), matrices.changed.end());
  std::vector<int> changed;
  if (matrices.write_change) {
    std::ranges::sort(own);
    resting.changed = changed = changed_places(own);
    resting.write_change = [&](int cell, std::span<double> matrix) {
      std::ranges::fill(matrix, 0.0);
      if (std::ranges::binary_search(own, place_of(cell))) matrices.write_change(cell, matrix);
      add_stiffness(bearings_, cell, 1, matrix);
      add_stiffness(factored_, cell, -1, matrix);
    };
  }
  const bool is_definite = inner_.factor(resting);
  factored_ = bearings_;
  return is_definite;
}

}  // namespace amrc
