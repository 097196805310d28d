#include "linear/level.hpp"

#include <algorithm>
#include <utility>

namespace amrc {
namespace {

/// Inverts a block on the directions in which it is stiff. It has none for a fixed unknown, or for the turn of a row of
/// nodes about itself. Returns false for a negative pivot.
bool invert(Matrix<3>& block) {
  const double negligible = 1e-11 * std::abs(trace(block));
  for (std::size_t k = 0; k < 3; ++k) {
    if (!(block[k][k] >= -negligible)) return false;
    const double inverse = block[k][k] > negligible ? 1 / block[k][k] : 0;
    block[k][k] = 1;
    block[k] = inverse * block[k];
    for (std::size_t i = 0; i < 3; ++i)
      if (i != k) {
        const double factor = std::exchange(block[i][k], 0);
        block[i] += -factor * block[k];
      }
  }
  return true;
}

/// Jacobi's method converges while the eigenvalues of D^-1 A are below 2. Those are bounded by the sums of its rows.
void damp_seam(const Level& level, std::vector<Matrix<3>>& diagonal) {
  constexpr double safe_sum = 1.6;
  const BlockMatrix& a = level.matrix;
  std::vector<double> sums(level.size(), 0);
  for (int row = level.first_shared; row < level.size(); ++row)
    for (int k = a.starts[row] + 1; k < a.starts[row + 1]; ++k)
      if (const int column = a.columns[k]; column >= level.first_shared && size_of(a.blocks[k]) > 0) {
        const double link = size_of(a.blocks[k]) / std::sqrt(size_of(diagonal[row]) * size_of(diagonal[column]));
        sums[row] += link;
        sums[column] += link;
      }
  level.halo.sum(sums);
  for (int row = level.first_shared; row < level.size(); ++row)
    for (Vector<3>& line : diagonal[row]) line = std::max(1.0, (1 + sums[row]) / safe_sum) * line;
}

/// Turns the shares of forces in `on_seam` into Jacobi's correction, and adds that to x.
void correct_seam(Level& level) {
  level.halo.sum(level.on_seam, lanes);
  for (int row = level.first_shared; row < level.size(); ++row) {
    double* const own = &level.on_seam[lanes * row];
    const Vector<3> change = level.inverses[row] * Vector<3>{own[0], own[1], own[2]};
    lanes_at(own) = Lanes{change[0], change[1], change[2], 0};
    lanes_at(&level.x[lanes * row]) += lanes_at(own);
  }
}

/// Sets `on_seam` to the forces that x leaves there.
void find_seam_residual(Level& level) {
  const auto first = static_cast<std::ptrdiff_t>(lanes) * level.first_shared;
  const BlockMatrix& a = level.matrix;
  std::copy(level.forces.begin() + first, level.forces.end(), level.on_seam.begin() + first);
  a.add_product(level.seam(), -1, level.x, level.on_seam);
  for (int k = a.starts[level.first_shared]; k < a.starts.back(); ++k)
    if (a.columns[k] < level.first_shared) lanes_at(&level.on_seam[lanes * a.columns[k]]) = Lanes{};
}

}  // namespace

std::vector<Matrix<3>> Level::whole_diagonal() const {
  std::vector<Matrix<3>> diagonal(size());
  for (int row = 0; row < size(); ++row) diagonal[row] = matrix.diagonal(row);
  constexpr std::size_t block = sizeof(Matrix<3>) / sizeof(double);
  halo.sum({reinterpret_cast<double*>(diagonal.data()), block * diagonal.size()}, block);
  return diagonal;
}

bool Level::prepare() {
  inverses = whole_diagonal();
  if (!halo.ranks.empty()) damp_seam(*this, inverses);
  return !halo.comm.any(!std::all_of(inverses.begin() + first_smoothed, inverses.end(), invert));
}

void Level::smooth_down() {
  x.assign(forces.size(), 0);
  residual = forces;
  matrix.sweep_forward({first_smoothed, first_shared}, inverses, x, residual);
  if (halo.ranks.empty()) return;
  on_seam.resize(forces.size());
  find_seam_residual(*this);
  const auto first = static_cast<std::ptrdiff_t>(lanes) * first_shared;
  std::copy(on_seam.begin() + first, on_seam.end(), residual.begin() + first);
  correct_seam(*this);
  matrix.add_product(seam(), -1, on_seam, residual);
}

void Level::smooth_up() {
  if (!halo.ranks.empty()) {
    find_seam_residual(*this);
    correct_seam(*this);
    matrix.add_product(seam(), -1, x, forces);
  }
  matrix.sweep_backward({first_smoothed, first_shared}, inverses, x, forces);
}

Halo halo_of(const Halo& all, std::span<const int> renumbered) {
  Halo some{.comm = all.comm};
  some.owned.resize(std::ranges::count_if(renumbered, [](int node) { return node >= 0; }));
  for (std::size_t node = 0; node < renumbered.size(); ++node)
    if (renumbered[node] >= 0) some.owned[renumbered[node]] = all.owned[node];
  for (std::size_t n = 0; n < all.ranks.size(); ++n) {
    std::vector<int> shared;
    for (const int node : all.nodes[n])
      if (renumbered[node] >= 0) shared.push_back(renumbered[node]);
    if (shared.empty()) continue;
    some.ranks.push_back(all.ranks[n]);
    some.nodes.push_back(std::move(shared));
  }
  return some;
}

}  // namespace amrc
