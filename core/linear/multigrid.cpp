#include "linear/multigrid.hpp"

#include <algorithm>
#include <atomic>
#include <optional>
#include <utility>

#include "input/expects.hpp"
#include "linear/dense.hpp"
#include "linear/hierarchy.hpp"
#include "linear/node_graph.hpp"

namespace amrc {
namespace {

std::atomic<std::int64_t> all_cycles = 0;
std::atomic<std::int64_t> all_solves = 0;

/// Judges an iteration by its gains: the energies of its steps, which add up to that of the error that it has removed.
class Progress {
 public:
  /// `potential` is twice the potential energy at the start.
  Progress(Accuracy accuracy, double potential) : accuracy_(accuracy), potential_(potential) {}

  void add(double gain) {
    constexpr double slowest_rate = 0.9;
    const double rate = gained_ == 0 ? slowest_rate : std::min(gain / last_gain_, slowest_rate);
    // The first cycle removes the rough part of an error, and so tells little of the rate.
    constexpr double fastest_rate = 0.2;
    error_ = gain * std::max(rate, fastest_rate) / (1 - rate);
    last_gain_ = gain;
    gained_ += gain;
  }

  [[nodiscard]] bool is_done() const {
    const double energy = std::abs(potential_ - gained_);
    const auto is_within = [&](double fraction, double of) { return error_ <= fraction * fraction * of; };
    constexpr double rounding = 1e-11;
    if (is_within(rounding, std::abs(potential_) + gained_)) return true;
    switch (accuracy_) {
      case Accuracy::full: return (is_within(1e-5, energy) && is_within(1e-2, gained_)) || is_within(1e-9, energy);
      case Accuracy::step: return is_within(1e-4, gained_);
      case Accuracy::rough: return is_within(3e-2, gained_);
      default: return true;  // further cycles would save hardly any sweeps
    }
  }

 private:
  Accuracy accuracy_;
  double potential_;
  double gained_ = 0;
  double last_gain_ = 0;
  double error_ = 0;
};

class Multigrid final : public LinearSolver {
 public:
  explicit Multigrid(const Halo& halo) : halo_(halo) {}

  void analyse(const Sparsity& sparsity) override {
    expects(sparsity.block == 3 && sparsity.kept.empty() && sparsity.additions.empty());
    hierarchy_ = std::make_unique<Hierarchy>(halo_, sparsity);
    const std::vector<int>& order = hierarchy_->order();
    const std::vector<int> places = inverse_of(order);
    cells_.assign(sparsity.cells.begin(), sparsity.cells.end());
    width_ = sparsity.nodes_per_cell;
    std::vector<int> nodes(sparsity.nodes.size());
    std::ranges::transform(sparsity.nodes, nodes.begin(), [&](int node) { return places[node]; });
    NodeGraph graph(nodes, width_, order.size(), NodeGraph::Part::lower_triangle);
    places_ = std::move(graph.places);
    BlockMatrix& a = hierarchy_->top().matrix = {std::move(graph.starts), std::move(graph.columns)};

    free_.assign(lanes * order.size(), 0);
    for (std::size_t i = 0; i < sparsity.fixed.size(); ++i)
      free_[lanes * places[i / 3] + i % 3] = sparsity.fixed[i] == 0 ? 1 : 0;
    const auto is_held = [&](int node) { return std::ranges::min(std::span(free_).subspan(lanes * node, 3)) == 0; };
    held_blocks_.clear();
    for (int row = 0; row < a.size(); ++row)
      for (int k = a.starts[row]; k < a.starts[row + 1]; ++k)
        if (is_held(row) || is_held(a.columns[k])) held_blocks_.push_back({row, k});
    guess_.assign(free_.size(), 0);
    is_assembled_ = is_built_ = false;
  }

  bool factor(const CellMatrices& matrices) override {
    if (!assemble(matrices) && is_built_) return true;
    // Coarse levels cost as much as some ten cycles, and serve for as long as the crack has not moved far.
    constexpr int most_stale_cycles = 40;
    is_fresh_ = false;
    return is_built_ && cycles_since_build_ < most_stale_cycles ? hierarchy_->top().prepare() : build();
  }

  void start_from(std::span<const double> guess, double offset) override {
    guess_ = to_levels(guess, false);
    offset_ = offset;
  }

  bool solve(std::span<double> values, Accuracy accuracy) override {
    const bool is_in_series = accuracy == Accuracy::full || accuracy == Accuracy::loose;
    const NodeVector forces = to_levels(values, true);
    NodeVector own(is_in_series ? 0 : forces.size(), 0);
    NodeVector& x = is_in_series ? guess_ : own;
    ++all_solves;
    Ending ending = iterate(forces, accuracy, x);
    while (ending == Ending::slow && improve_cycle()) ending = iterate(forces, accuracy, x);

    const std::vector<int>& order = hierarchy_->order();
    for (std::size_t node = 0; node < order.size(); ++node)
      for (std::size_t i = 0; i < 3; ++i)
        values[3 * static_cast<std::size_t>(order[node]) + i] = x[lanes * node + i] * free_[lanes * node + i];
    return ending == Ending::converged;
  }

 private:
  enum class Ending { converged, slow, indefinite };

  /// Renumbers a nodal array, and sets fixed unknowns to 0. Of forces, it leaves each node's to its owner.
  [[nodiscard]] NodeVector to_levels(std::span<const double> values, bool as_shares) const {
    const std::vector<int>& order = hierarchy_->order();
    NodeVector result(free_.size(), 0);
    for (std::size_t node = 0; node < order.size(); ++node)
      for (std::size_t i = 0; i < 3 && (!as_shares || halo_.owned[order[node]] != 0); ++i)
        result[lanes * node + i] = values[3 * static_cast<std::size_t>(order[node]) + i] * free_[lanes * node + i];
    return result;
  }

  void add_cell(std::size_t index, std::span<const double> matrix) {
    std::vector<Matrix<3>>& blocks = hierarchy_->top().matrix.blocks;
    const int* place = &places_[index * width_ * width_];
    for (std::size_t a = 0; a < width_; ++a)
      for (std::size_t b = 0; b < width_; ++b, ++place)
        for (std::size_t i = 0; i < 3 && *place >= 0; ++i)
          for (std::size_t j = 0; j < 3; ++j) blocks[*place][i][j] += matrix[((3 * a + i) * width_ + b) * 3 + j];
  }

  /// Returns whether the matrix has changed.
  bool assemble(const CellMatrices& matrices) {
    BlockMatrix& a = hierarchy_->top().matrix;
    std::vector<double> matrix(9 * width_ * width_);
    if (std::exchange(is_assembled_, true) && matrices.write_change) {
      if (!halo_.comm.any(!matrices.changed.empty())) return false;
      for (const int index : matrices.changed) {
        matrices.write_change(cells_[index], matrix);
        add_cell(index, matrix);
      }
    } else {
      const bool is_same = stamps_.size() == cells_.size() && std::ranges::equal(stamps_, matrices.stamps);
      if (!halo_.comm.any(!is_same || a.blocks.empty())) return false;
      if (!matrices.write_change) stamps_.assign(matrices.stamps.begin(), matrices.stamps.end());
      a.clear();
      for (std::size_t index = 0; index < cells_.size(); ++index) {
        matrices.write(cells_[index], matrix);
        add_cell(index, matrix);
      }
    }
    for (const auto& [row, k] : held_blocks_)
      for (std::size_t i = 0; i < 3; ++i)
        for (std::size_t j = 0; j < 3; ++j)
          a.blocks[k][i][j] *= free_[lanes * row + i] * free_[lanes * a.columns[k] + j];
    return true;
  }

  bool build() {
    cycles_since_build_ = 0;
    is_fresh_ = true;
    return is_built_ = hierarchy_->build(bottom_);
  }

  /// Returns false if there is nothing left to try.
  bool improve_cycle() {
    if (!is_fresh_) return build();
    if (bottom_ == Hierarchy::Bottom::whole_mesh) return false;
    bottom_ = bottom_ == Hierarchy::Bottom::aggregates ? Hierarchy::Bottom::base_mesh : Hierarchy::Bottom::whole_mesh;
    return build();
  }

  /// The cycles after which something else is tried. A factorisation costs as many as the size of the mesh allows.
  [[nodiscard]] int patience() const {
    constexpr int least_cycles = 30;
    constexpr double nodes_per_cycle = 300;
    const auto nodes = static_cast<double>(halo_.comm.count(halo_.owned.size()));
    return least_cycles + (is_fresh_ ? least_cycles + static_cast<int>(nodes / nodes_per_cycle) : 0);
  }

  /// Takes the start's forces from the residual, and returns twice its potential energy. A full solve first scales the
  /// start, which is all that a proportional load needs.
  double begin(const NodeVector& forces, Accuracy accuracy, NodeVector& x) {
    residual_ = forces;
    if (accuracy != Accuracy::full && accuracy != Accuracy::loose) return 0;
    multiply(x);
    Vector<2> works = {work_of(forces, x), work_of(product_, x)};
    halo_.comm.sum(works);
    const double scale = accuracy == Accuracy::full && works[1] > 0 ? works[0] / works[1] : 1;
    if (scale != 1)
      for (double& entry : x) entry *= scale;
    add_scaled(residual_, -scale, product_);
    return offset_ + scale * (scale * works[1] - 2 * works[0]);
  }

  void multiply(const NodeVector& x) {
    const BlockMatrix& a = hierarchy_->top().matrix;
    product_.assign(x.size(), 0);
    a.add_product({0, a.size()}, 1, x, product_);
  }

  Ending iterate(const NodeVector& forces, Accuracy accuracy, NodeVector& x) {
    Level& top = hierarchy_->top();
    Progress progress(accuracy, begin(forces, accuracy, x));
    double last_work = 0;
    for (int cycles = patience(); cycles > 0; --cycles) {
      top.forces = residual_;
      hierarchy_->cycle();
      ++cycles_since_build_;
      ++all_cycles;
      const double work = halo_.comm.sum(work_of(residual_, top.x));
      if (work == 0) return Ending::converged;
      if (!(work > 0)) return Ending::slow;
      if (last_work > 0) add_scaled(top.x, work / last_work, direction_);
      last_work = work;
      std::swap(direction_, top.x);
      multiply(direction_);
      const double step = work / halo_.comm.sum(work_of(product_, direction_));
      if (!(step > 0)) return Ending::indefinite;
      add_scaled(x, step, direction_);
      progress.add(step * work);
      if (progress.is_done()) return Ending::converged;
      add_scaled(residual_, -step, product_);
    }
    return Ending::slow;
  }

  const Halo& halo_;
  std::unique_ptr<Hierarchy> hierarchy_;
  Hierarchy::Bottom bottom_ = Hierarchy::Bottom::aggregates;
  bool is_assembled_ = false;
  bool is_built_ = false;
  bool is_fresh_ = false;  ///< whether the coarse levels are those of the present matrix
  int cycles_since_build_ = 0;

  std::vector<int> cells_;
  std::size_t width_ = 0;
  std::vector<int> places_;
  std::vector<std::uint64_t> stamps_;
  NodeVector free_;                              ///< 1 for a free unknown, and else 0
  std::vector<std::array<int, 2>> held_blocks_;  ///< the row and the entry of each block that has a fixed unknown

  NodeVector guess_;
  double offset_ = 0;
  NodeVector residual_;
  NodeVector direction_;
  NodeVector product_;
};

}  // namespace

std::unique_ptr<LinearSolver> make_multigrid(const Halo& halo) { return std::make_unique<Multigrid>(halo); }

MultigridWork multigrid_work() { return {all_cycles, all_solves}; }

}  // namespace amrc
