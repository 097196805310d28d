#include "linear/local_iteration.hpp"

#include <algorithm>
#include <experimental/simd>
#include <utility>

namespace amrc {
namespace {

/// A node's values, in vector registers.
template <std::size_t Dim>
using NodeLanes = std::experimental::fixed_size_simd<double, Dim>;

template <std::size_t Dim>
NodeLanes<Dim> load(std::span<const double> values, std::size_t node) {
  return {&values[node * Dim], std::experimental::element_aligned};
}

template <std::size_t Dim>
void store(std::span<double> values, std::size_t node, const NodeLanes<Dim>& lanes) {
  lanes.copy_to(&values[node * Dim], std::experimental::element_aligned);
}

}  // namespace

template <std::size_t Dim>
LocalIteration<Dim>::LocalIteration(const Mesh<Dim>& mesh, std::span<const std::uint8_t> fixed)
    : mesh_(mesh),
      fixed_(fixed),
      graph_(mesh.cell_nodes(), Dim + 1, mesh.points.size()),
      blocks_(graph_.columns.size()),
      diagonal_(fixed.size()),
      is_selected_(mesh.points.size()),
      change_(fixed.size()),
      direction_(fixed.size()),
      product_(fixed.size()) {}

template <std::size_t Dim>
void LocalIteration<Dim>::renew(std::span<const int> cells,
                                const std::function<void(int cell, std::span<double> matrix)>& write) {
  for (const int cell : cells)
    for (const int node : mesh_.cells[cell])
      if (std::exchange(is_selected_[node], 1) == 0) {
        selected_.push_back(node);
        std::fill(blocks_.begin() + graph_.starts[node], blocks_.begin() + graph_.starts[node + 1], Matrix<Dim>{});
      }
  constexpr std::size_t width = (Dim + 1) * Dim;
  std::array<double, width * width> matrix{};
  for (int cell = 0; cell < static_cast<int>(mesh_.cells.size()) && !cells.empty(); ++cell) {
    const auto renewed = at_nodes(is_selected_, mesh_.cells[cell]);
    if (std::ranges::max(renewed) == 0) continue;
    write(cell, matrix);
    for (std::size_t a = 0; a <= Dim; ++a)
      for (std::size_t b = 0; b <= Dim && renewed[a] != 0; ++b) {
        Matrix<Dim>& block = blocks_[graph_.places[(cell * (Dim + 1) + a) * (Dim + 1) + b]];
        for (std::size_t k = 0; k < Dim * Dim; ++k)
          block[k / Dim][k % Dim] += matrix[(b * Dim + k / Dim) * width + a * Dim + k % Dim];
      }
  }
  for (const int node : selected_)
    for (std::size_t i = 0; i < Dim; ++i) diagonal_[node * Dim + i] = blocks_[graph_.starts[node]][i][i];
  clear();
  inverse_diagonal_ = diagonal_;
  mesh_.halo.sum(inverse_diagonal_, Dim);
  for (std::size_t i = 0; i < fixed_.size(); ++i) inverse_diagonal_[i] = (1 - fixed_[i]) / inverse_diagonal_[i];
}

template <std::size_t Dim>
double LocalIteration<Dim>::weight(std::size_t node, std::span<const double> forces) const {
  double sum = 0;
  for (std::size_t i = node * Dim; i < (node + 1) * Dim; ++i) sum += forces[i] * forces[i] * inverse_diagonal_[i];
  return sum;
}

template <std::size_t Dim>
double LocalIteration<Dim>::size_of(std::span<const double> forces) const {
  double sum = 0;
  for (std::size_t node = 0; node < is_selected_.size(); ++node) sum += mesh_.halo.owned[node] * weight(node, forces);
  return std::sqrt(mesh_.comm().sum(sum));
}

template <std::size_t Dim>
void LocalIteration<Dim>::select(std::span<const double> residual, double least_weight, int layers) {
  for (int node = 0; node < static_cast<int>(is_selected_.size()); ++node)
    if (weight(node, residual) > least_weight) {
      is_selected_[node] = 1;
      selected_.push_back(node);
    }
  for (int layer = 0; layer < layers; ++layer) add_layer();
}

template <std::size_t Dim>
void LocalIteration<Dim>::add_layer() {
  const std::size_t end = selected_.size();
  for (std::size_t i = std::exchange(outermost_, end); i < end; ++i)
    for (int place = graph_.starts[selected_[i]]; place < graph_.starts[selected_[i] + 1]; ++place)
      if (std::exchange(is_selected_[graph_.columns[place]], 1) == 0) selected_.push_back(graph_.columns[place]);
  if (mesh_.halo.ranks.empty()) return;
  std::vector<std::uint8_t> anywhere = is_selected_;
  mesh_.halo.unite(anywhere);
  for (const std::vector<int>& shared : mesh_.halo.nodes)
    for (const int node : shared)
      if (anywhere[node] != 0 && std::exchange(is_selected_[node], 1) == 0) selected_.push_back(node);
}

/// Leaves those rows of A x in product_, and returns their part of x . A x.
template <std::size_t Dim>
double LocalIteration<Dim>::multiply(std::span<const int> rows, std::span<const double> x) {
  for (const std::vector<int>& shared : mesh_.halo.nodes)
    for (const int node : shared) store<Dim>(product_, node, NodeLanes<Dim>{});
  NodeLanes<Dim> energy{};
  for (const int row : rows) {
    NodeLanes<Dim> sum{};
    for (int place = graph_.starts[row]; place < graph_.starts[row + 1]; ++place) {
      const double* const values = &x[graph_.columns[place] * Dim];
      NodeLanes<Dim> term = values[0] * load<Dim>(blocks_[place][0], 0);
      for (std::size_t j = 1; j < Dim; ++j) term += values[j] * load<Dim>(blocks_[place][j], 0);
      sum += term;
    }
    store<Dim>(product_, row, sum);
    energy += sum * load<Dim>(x, row);
  }
  mesh_.halo.sum(product_, Dim);
  return mesh_.comm().sum(std::experimental::reduce(energy));
}

/// Solves on the selected nodes, with the others at rest, and leaves the result in change_.
template <std::size_t Dim>
bool LocalIteration<Dim>::iterate(std::span<double> residual, double target, double reduction) {
  constexpr int most_iterations = 2000;
  double own = 0;
  for (const int node : selected_) own += mesh_.halo.owned[node] * weight(node, residual);
  double squared = mesh_.comm().sum(own);
  const double enough = std::max(target * target, reduction * reduction * squared);
  double momentum = 0;
  // Local views stay in registers.
  const std::span<double> direction = direction_;
  const std::span<double> change = change_;
  const std::span<const double> product = product_;
  const std::span<const double> inverse = inverse_diagonal_;
  const std::span<const std::uint8_t> owned = mesh_.halo.owned;
  for (int iteration = 0; iteration < most_iterations && squared > enough; ++iteration) {
    for (const int node : selected_)
      store<Dim>(direction, node,
                 load<Dim>(inverse, node) * load<Dim>(residual, node) + momentum * load<Dim>(direction, node));
    const double step = squared / multiply(selected_, direction);
    NodeLanes<Dim> sum{};
    for (const int node : selected_) {
      const NodeLanes<Dim> left = load<Dim>(residual, node) - step * load<Dim>(product, node);
      store<Dim>(residual, node, left);
      store<Dim>(change, node, load<Dim>(change, node) + step * load<Dim>(direction, node));
      if (owned[node] != 0) sum += left * left * load<Dim>(inverse, node);
    }
    const double before = std::exchange(squared, mesh_.comm().sum(std::experimental::reduce(sum)));
    momentum = squared / before;
  }
  return squared <= enough;
}

template <std::size_t Dim>
void LocalIteration<Dim>::clear() {
  for (const int node : selected_) {
    is_selected_[node] = 0;
    std::fill_n(&change_[node * Dim], Dim, 0.0);
    std::fill_n(&direction_[node * Dim], Dim, 0.0);
  }
  selected_.clear();
  outermost_ = 0;
}

template <std::size_t Dim>
bool LocalIteration<Dim>::reduce(std::span<double> residual, double target, std::span<double> x) {
  constexpr int most_rounds = 100;
  // The nodes left out hold at most a quarter of the target's square, and so do those selected once they are solved.
  const double least_weight = target * target / static_cast<double>(4 * mesh_.comm().count(is_selected_.size()));
  for (int round = 0; round < most_rounds; ++round) {
    if (size_of(residual) <= target) return true;
    select(residual, least_weight, 2 * (round + 1));
    const bool solved = iterate(residual, target / 2, 0);
    for (const int node : selected_)
      for (std::size_t i = node * Dim; i < (node + 1) * Dim; ++i) x[i] += change_[i];
    add_layer();
    const std::span<const int> beyond = std::span(selected_).subspan(outermost_);
    multiply(beyond, change_);
    for (const int node : beyond)
      for (std::size_t i = node * Dim; i < (node + 1) * Dim; ++i) residual[i] -= product_[i];
    clear();
    if (!solved) break;
  }
  return false;
}

template <std::size_t Dim>
void LocalIteration<Dim>::solve_roughly(std::span<double> values) {
  select(values, 0, 1);
  iterate(values, 0, 1e-2);  // a poor answer only slows the caller
  for (const int node : selected_) std::copy_n(&change_[node * Dim], Dim, &values[node * Dim]);
  clear();
}

template class LocalIteration<2>;
template class LocalIteration<3>;

}  // namespace amrc
